"""Optimal classification: check the input, run a search, label the result."""

import warnings
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import xarray as xr

from ..._core.errors import FitWarning, check_choice
from ..._core.types import Table
from ..._core.work import Work
from ..._planes.methods import load_method
from ..._planes.printed.rules import check_rules
from ..._planes.space import Space
from ..._planes.start import agreement_start, terms_and_scores
from ..._planes.terms import as_one_term
from ..._rollcalls.chamber import prepare
from ..._rollcalls.frame import FRAMES, beside, settle
from ..._rollcalls.orient import fix_signs
from ..._rollcalls.result import label_space
from ...data._labelling.labels import spread


def optimal_classification(
    votes: Table,
    n_dims: int = 2,
    *,
    method: str = "refined",
    min_minority: float = 0.025,
    min_votes: int | None = None,
    polarity: Hashable | Iterable[Hashable] = None,
    start: Table | xr.Dataset | None = None,
    steady: bool = True,
    frame: str | None = None,
    max_iterations: int = 200,
    weight_errors: bool = False,
    plane_iterations: int | None = None,
    short_walk: bool = False,
    seed: int = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> xr.Dataset:
    """Place legislators and cutting planes so that as many votes as possible are predicted.

    A legislator is predicted to vote yea exactly where ``ideal_point · normal > cutpoint``. The
    search maximises the number of correct predictions (Poole 2000, equation 1), and assumes
    nothing about how errors arise.

    Parameters
    ----------
    votes : DataArray, DataFrame or array
        Legislators by roll calls: 1 yea, 0 nay, NaN anything else.
    n_dims : int, default 2
        The number of dimensions, from 1 to 10.
    method : {"refined", "paper"}
        ``"paper"`` is the printed algorithm. ``"refined"`` maximises the same count with a better
        and faster search.
    min_minority : float, default 0.025
        Keep a roll call where the losing side's share is strictly above this.
    min_votes : int, optional
        Keep a legislator with at least this many votes on the kept roll calls. The two filters
        repeat until nothing changes. By default 20; for the votes of `pairwise_choices` and
        `stimulus_votes`, half of what the median voter casts where that is fewer.
    polarity : list of labels, optional
        For each dimension, a legislator to put on its positive side, or None. A lone label is for
        the first dimension. By default Republicans and their forerunners are on the right, where a
        ``party`` coordinate says who they are. Other signs follow from the votes alone, and so are
        the same for every model and for any order of the rows.
    start : DataArray, DataFrame, array or fit, optional
        Starting points, legislators by dimensions. By default they come from the agreement scores.
    steady : bool, default True
        Many maps make almost the same number of errors, and those with the very fewest can put a
        moderate with an odd record at the rim. So the refined search keeps near a smooth fit to the
        same votes, at a cost of up to about half a per cent more errors. With False it counts the
        errors alone.
    frame : {"line", "free"}, optional
        A map can be turned, and even bent, without changing any prediction. ``"line"`` chooses the
        map whose first dimension orders the legislators most as a fit in one dimension does.
        ``"free"`` only turns the map until its first dimension is the widest, which can scramble
        the order within a party. The default is ``"line"``, but ``"free"`` for ``method="paper"``.
    max_iterations : int, default 200
        The most times to run the two phases.
    weight_errors, plane_iterations, short_walk
        For ``method="paper"``: as `weight_errors` and `max_iterations` of `cutting_planes`, and
        `short_walk` of `place_legislators`.
    seed : int, default 0
        The same seed gives the same result.
    n_jobs : int, optional
        Threads to use on large chambers; -1 for all cores. It does not change the result.
    progress : bool, default True
        Show a progress bar after a second.

    Returns
    -------
    xarray.Dataset
        Dropped legislators and roll calls are NaN, with the reason in ``legislator_dropped`` and
        ``rollcall_dropped``. The settings are in ``attrs``.

        - ``ideal_point``, centred in the unit ball with uncorrelated dimensions; ``normal``, of
          length 1; ``cutpoint``; and ``vote``, the input.
        - ``errors``, ``choices``, ``percent_correct``, ``apre`` and ``converged``.
        - For each legislator: ``legislator_errors``, ``legislator_choices``, ``wiggle_room``
          (footnote 8), and in one dimension ``rank``, where ties share their average. The
          ranks from ``rank_low`` to ``rank_high`` are those that the votes can hardly tell from it.
          In more dimensions, ``line_point`` is the legislator's place in a quick fit on a line.
        - For each roll call: ``rollcall_errors``, ``rollcall_choices``, ``pre``, and in two
          dimensions ``angle``, in degrees from the first axis to the cutting line.
        - ``eigenvalue`` of the double-centred agreement scores, and ``errors_by_step``.

    Raises
    ------
    DataError
        For votes that cannot be scaled, with the cause and the remedy.

    Warns
    -----
    FitWarning
        If the search did not converge, or the votes cannot fill every dimension.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> fit = uk.optimal_classification(uk.datasets.rehnquist_court(), 1, polarity="Scalia")
    >>> str(fit["rank"].idxmin().values), round(float(fit.percent_correct))
    ('Stevens', 93)
    """
    from .._arithmetic.rank_range import rank_range
    from .._arithmetic.wiggle import wiggle_room

    check_choice("steady", steady, (False, True))
    rules = check_rules(method, weight_errors, short_walk, plane_iterations=plane_iterations)
    search = load_method(method)
    frame = FRAMES[method == "paper"] if frame is None else frame
    check_choice("frame", frame, FRAMES)
    chamber = prepare(votes, n_dims, min_minority, min_votes, polarity, start, max_iterations, seed)
    votes, sign, dropped, n_dims, used, given = chamber[:6]
    steady = steady and method == "refined"
    settings = {"model": "optimal_classification", "method": method, "steady": int(steady)}
    settings |= {"frame": frame} | chamber.settings | rules.attrs()

    rng = np.random.default_rng(seed)
    with Work("optimal classification", n_jobs, progress) as work:
        scores, eigenvalues = agreement_start(sign, used, rng)
        options = {"beat_start": given is not None, "steady": steady} if method == "refined" else {}
        points = scores if given is None else given
        solution = search.unfold(
            sign, points, max_iterations, rng, work, **options, **rules.options()
        )
        terms, guide = terms_and_scores(sign, scores)
        space, line = settle(solution.space, frame, terms, guide, work)
        space = fix_signs(space, chamber.anchors[:used], chamber.party, as_one_term(sign), scores)
        space = _pad(space, n_dims)
        each = {"wiggle_room": wiggle_room(sign, space, rng, work)}
        if n_dims == 1:
            each["rank_low"], each["rank_high"] = rank_range(terms, space.points[:, 0], work)
        else:
            each["line_point"] = beside(space.points, line)
    if not solution.converged:
        warnings.warn(
            f"The errors were still falling after {max_iterations} iterations. Raise "
            "max_iterations.",
            FitWarning,
            stacklevel=2,
        )

    phases, counts = zip(*solution.steps, strict=True)
    extra: dict[str, Any] = {
        **{name: ("legislator", spread(values, dropped.rows)) for name, values in each.items()},
        "component": np.arange(len(eigenvalues)) + 1,
        "step": np.arange(len(counts)) + 1,
        "phase": ("step", np.array(phases)),
        "eigenvalue": ("component", eigenvalues),
        "errors_by_step": ("step", np.array(counts)),
        "converged": solution.converged,
        **chamber.given,
    }
    return label_space(votes, sign, dropped, space, settings, extra).set_coords("phase")


def _pad(space: Space, n_dims: int) -> Space:
    widths = (0, 0), (0, n_dims - space.points.shape[1])
    return Space(np.pad(space.points, widths), np.pad(space.normal, widths), space.cutpoint)
