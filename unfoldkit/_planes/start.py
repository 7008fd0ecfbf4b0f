"""Starting points from agreement scores (Poole 2000, section 5; Poole 1997, section 5).

Agreement scores say nothing of two people who never served together, and a stand-in for the missing
scores bends the map. Where many pairs are such, each term gets its own start and these are joined.
"""

import numpy as np

from .._core.geometry import double_centre, leading_signs, snap
from .._core.procrustes import best_motion
from .._core.types import Array
from .._core.work import Work, blocks
from .terms import Term, as_one_term, count_people, find_terms, joining_order

MAX_LANDMARKS = 600
MAX_EIGENVALUES = 20


def agreement_start(sign: Array, n_dims: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Return points with unit variance on the first dimension, and the leading eigenvalues."""
    points, eigenvalues = _from_agreement(sign, n_dims, rng)
    if len(terms := find_terms(as_one_term(sign))) > 1:
        from .joint import JointLoss, smooth_fit

        loss = JointLoss(terms, Work())
        fits = [smooth_fit(loss, start) for start in (chained_start(terms, n_dims, rng), points)]
        points = min(fits, key=lambda fit: fit[0])[1].T
        points = snap(points / (points[:, 0].std() or 1))
    return points, eigenvalues


def terms_and_scores(sign: Array, start: Array) -> tuple[list[Term], Array]:
    """Return a table's terms, and its points from agreement scores alone.

    `start` is from `agreement_start`, which for several terms has gone on to fit the votes.
    """
    terms = find_terms(as_one_term(sign))
    if len(terms) > 1:
        start = chained_start(terms, start.shape[1], np.random.default_rng(0))
    return terms, start


def compass(tables: list[Term], n_dims: int, start: Array | None) -> tuple[Array, Array]:
    """Return the members of the largest term, and the points of their agreement scores.

    The members are put in an order that follows from their votes. So the points owe nothing to a
    model, a seed or the order of the rows, and every fit can take its bearings from them. For one
    table, its `agreement_start` saves the work wherever it must be the same.
    """

    def largest(terms: list[Term]) -> Term:
        return max(terms, key=lambda term: np.count_nonzero(term.sign))

    rows, sign = largest(tables)
    with_majority = (sign * sign.sum(axis=0)).sum(axis=1)
    order = np.lexsort((with_majority, np.count_nonzero(sign, axis=1), -sign.sum(axis=1)))
    rows, sign = largest(terms := find_terms([Term(rows[order], sign[order])]))
    if start is not None and len(terms) == 1 and len(rows) <= MAX_LANDMARKS:
        return rows, start[rows]
    return rows, _from_agreement(sign, n_dims, np.random.default_rng(0))[0]


def chained_start(terms: list[Term], n_dims: int, rng: np.random.Generator) -> Array:
    """Start each term on its own, and turn and shift it onto the members that it shares.

    A person's point is the mean over their terms, weighted by their votes. No term is stretched,
    since small errors of scale would multiply along a chain.
    """
    total, weight = np.zeros((count_people(terms), n_dims)), np.zeros((count_people(terms), 1))
    for number, known in joining_order(terms):
        rows, sign, known = (part[terms[number].regulars] for part in (*terms[number], known))
        own = _from_agreement(sign, n_dims, rng)[0]
        if known.any():
            before = total[rows[known]] / weight[rows[known]]
            turn = best_motion(own[known], before)[0]
            own = snap((own - own[known].mean(axis=0)) @ turn + before.mean(axis=0))
        cast = np.count_nonzero(sign, axis=1)[:, None]
        total[rows] += cast * own
        weight[rows] += cast
    points = total / np.maximum(weight, 1)
    return points - points.mean(axis=0)


def _from_agreement(sign: Array, n_dims: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Scale the agreement scores of one table.

    The matrix of all pairs grows with the square of the chamber. Past `MAX_LANDMARKS` legislators
    a sample of that size is decomposed, and the others are placed by their agreement with it.
    """
    count = len(sign)
    landmarks = np.arange(count)
    if count > MAX_LANDMARKS:
        landmarks = np.sort(rng.choice(count, MAX_LANDMARKS, replace=False))
    chosen = sign[landmarks]
    among = _squared_disagreement(chosen, chosen)
    typical = float(np.nanmean(among))  # stands in where two share no vote
    among[np.isnan(among)] = typical
    values, vectors = np.linalg.eigh(double_centre(among))
    values, vectors = values[::-1], vectors[:, ::-1]

    points = np.zeros((count, n_dims))
    real = int(np.count_nonzero(values[:n_dims] > 1e-9 * max(values[0], 1e-9)))
    axes = vectors[:, :real] / np.sqrt(values[:real])
    means = among.mean(axis=0)
    for rows in blocks(count, len(chosen)):
        own = among[rows] if count <= MAX_LANDMARKS else _squared_disagreement(sign[rows], chosen)
        points[rows, :real] = -0.5 * (np.nan_to_num(own, nan=typical) - means) @ axes
    # Dimensions that the agreement scores lack start small, and equal for equal voters.
    if real < n_dims:
        mixture = sign @ rng.integers(-9, 10, (sign.shape[1], n_dims - real))
        small = 0.01 * (points[:, 0].std() or 1)
        points[:, real:] = small * mixture / np.abs(mixture).max(initial=1)
    points -= points.mean(axis=0)
    points = snap(points * leading_signs(points) / (points[:, 0].std() or 1))
    return points, values[:MAX_EIGENVALUES] * count / len(landmarks)


def _squared_disagreement(sign: Array, landmarks: Array) -> Array:
    """Return (1 − agreement)² for each pair; NaN where two share no vote."""
    theirs = landmarks.T.astype(np.float32)
    they_voted = np.abs(theirs)
    squared = np.empty((len(sign), len(landmarks)))
    for rows in blocks(*sign.shape):
        # These products are small whole numbers, so they are exact whatever BLAS does.
        ours = sign[rows].astype(np.float32)
        shared = (np.abs(ours) @ they_voted).astype(float)
        shared[shared == 0] = np.nan
        squared[rows] = ((shared - ours @ theirs) / (2 * shared)) ** 2
    return squared
