"""The common space: check the terms, run the search, label the result."""

import warnings
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..._core.errors import DataError, FitWarning, check_choice, check_share, check_whole
from ..._core.work import Work
from ..._planes.methods import MAX_DIMENSIONS
from ..._rollcalls.filters import MIN_VOTES, filter_terms
from ..._rollcalls.frame import FRAMES, beside
from ..._rollcalls.links import check_linked
from ..._rollcalls.orient import find_polarity, fix_signs
from ...data._labelling.labels import spread
from ._inputs import Terms, read_history
from ._result import kept_terms, label_history


def common_space(
    terms: Terms,
    n_dims: int = 2,
    *,
    by: str | None = None,
    time: str | None = None,
    aliases: Mapping[Any, Any] | None = None,
    min_minority: float = 0.025,
    min_votes: int = MIN_VOTES,
    polarity: Hashable | Iterable[Hashable] = None,
    steady: bool = True,
    frame: str = "line",
    seed: int = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> xr.Dataset:
    """Put the legislators of many terms on one map, by optimal classification.

    Each person gets one point for their whole career, so those who served in several terms tie the
    terms together. This assumes that people stay where they are: if all of them move the same way
    at once, the map cannot show it. Each person then gets a point in each term, against the planes
    of the career fit (Nokken and Poole 2004). Time and memory follow the number of votes cast.

    Parameters
    ----------
    terms : dict, list or table of votes
        A dict from each term's label, such as 104, to its votes; `read_terms` returns one. A list
        numbers its terms from 1. One table is split by `time`.
    n_dims : int, default 2
        The number of dimensions, from 1 to 10.
    by : str, optional
        The coordinate that says who is the same person. By default ``"icpsr"`` where every term
        has it, and otherwise ``"legislator"``, the label.
    time : str, optional
        In one table, the coordinate that gives each roll call's term. By default one with a name
        such as ``term``, ``congress``, ``year`` or ``date``. Dates are grouped by year.
    aliases : dict, optional
        Joins two ids or labels into one person, as in ``{"SHELBY (D AL)": "SHELBY (R AL)"}``.
        Voteview gives a party switcher a second id, and without this they are two people.
    steady : bool, default True
        The points in each term come from a smooth likelihood, as Nokken and Poole's do. They show
        how a person moved, but make more errors than the career points, to which the planes were
        fitted. With False they make the fewest errors, and most stay at the career point.
    min_minority, min_votes, polarity, frame, seed, n_jobs, progress
        As in `optimal_classification`. Votes count towards `min_votes` over a whole career.

    Returns
    -------
    xarray.Dataset
        A person has the label and the coordinates of their last term. Each roll call's term is
        ``rollcall_time``, and its label there is ``rollcall_label``.

        - ``ideal_point`` (legislator, dimension), one for a career; ``normal`` and ``cutpoint``;
          and ``line_point`` and the measures of fit of `optimal_classification`, such as
          ``errors`` and ``choices``.
        - ``term_point`` (time, legislator, dimension), NaN when not serving, with its
          ``term_errors`` and ``term_choices``; and ``term_party`` if anyone changed party.
        - For each term: its ``members``, the ``links`` among them who also served in the next,
          and the career points' ``time_errors`` and ``time_choices``.
        - The input: ``seat_vote`` (rollcall, seat) has the votes, and ``term_seat`` (time,
          legislator) says who had each seat. ``predict(space, time=104)`` gives one term's table.

    Raises
    ------
    DataError
        For votes that cannot be scaled, and for groups of terms that nobody links.

    Warns
    -----
    FitWarning
        Where only a few people link some terms to the rest.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> space = uk.common_space(uk.datasets.rehnquist_court(), 1, polarity="Scalia")
    >>> dict(space.term_point.sizes)
    {'time': 11, 'legislator': 9, 'dimension': 1}
    >>> str(space["rank"].idxmin().values), int(space.links.min())
    ('Stevens', 9)
    """
    from ._arithmetic import fit_careers, place_in_terms

    check_choice("steady", steady, (False, True))
    check_choice("frame", frame, FRAMES)
    settings = {
        "model": "common_space",
        "min_minority": check_share("min_minority", min_minority, 0.5),
        "min_votes": check_whole("min_votes", min_votes, 0),
        "steady": int(steady),
        "frame": frame,
        "seed": check_whole("seed", seed, 0),
    }
    n_dims = check_whole("n_dims", n_dims, 1, MAX_DIMENSIONS)
    history = read_history(terms, by, time, aliases)
    labels = pd.Index(history.people["legislator"])
    dropped = filter_terms(history.terms, len(labels), min_minority, min_votes)
    rows, columns = dropped.rows, dropped.columns
    if n_dims > (most := min(rows.sum() - 1, columns.sum())):
        raise DataError(
            f"{rows.sum()} legislators and {columns.sum()} roll calls are left after filtering, "
            f"which can hold at most {most} dimension(s), not {n_dims}. Lower n_dims."
        )
    kept = kept_terms(history.terms, rows, np.flatnonzero(columns))
    scaled = list(kept.values())
    check_linked(scaled, labels[rows], n_dims, history.times[list(kept)].tolist())
    anchors = find_polarity(polarity, n_dims, labels, dropped)

    rng = np.random.default_rng(seed)
    with Work("common space", n_jobs, progress) as work:
        careers = fit_careers(scaled, n_dims, steady, frame, rng, work)
        party = history.people["party"].to_numpy()[rows] if "party" in history.people else None
        places = [None if row is None else int(rows[:row].sum()) for row in anchors]
        careers = careers._replace(space=fix_signs(careers.space, places, party, scaled))
        term_points = place_in_terms(scaled, careers, steady, rng, work)
    if not careers.converged:
        warnings.warn(
            "The errors were still falling when the search stopped. Try fewer dimensions.",
            FitWarning,
            stacklevel=2,
        )
    extra: dict[str, Any] = {"converged": careers.converged}
    if n_dims > 1:
        extra["line_point"] = "legislator", spread(beside(careers.space.points, careers.line), rows)
    if polarity is not None:
        extra["polarity"] = ("dimension", ["" if r is None else str(labels[r]) for r in anchors])
    return label_history(history, kept, dropped, careers.space, term_points, settings, extra)
