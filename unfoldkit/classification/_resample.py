"""Refit optimal classification to roll calls drawn with replacement (Poole 2000, section 6.1)."""

import functools
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from .._core.geometry import merge_equal_rows
from .._core.registry import Replicate, Resampling
from .._core.types import Array
from .._core.work import Work
from .._planes.methods import load_method
from .._planes.printed.rules import rules_of
from .._planes.space import to_sign
from .._planes.start import agreement_start, terms_and_scores
from .._rollcalls.filters import check_connected
from .._rollcalls.frame import frame_of, settle
from ..data._labelling.labels import spread

# In two dimensions, once a chamber is this large and this far from perfect, the first round of
# exact moves leaves the replicates as widely spread as all the rounds do, in half the time.
MANY_LEGISLATORS, SOME_ERRORS = 40, 0.02


class Search(NamedTuple):
    """How to fit a draw. A ``brief`` search stops after one round of exact moves."""

    n_dims: int
    method: str
    max_iterations: int
    frame: str
    options: dict[str, Any]
    brief: bool = False


def resample_rollcalls(fit: xr.Dataset) -> Resampling:
    """Draw from the roll calls that the fit kept, for the legislators that it kept."""
    kept = fit["legislator_dropped"].values == ""
    sign = to_sign(fit["vote"].transpose("legislator", "rollcall").values) * kept[:, None]
    sign = sign[:, fit["rollcall_dropped"].values == ""]
    n_dims, method = fit.sizes["dimension"], fit.attrs["method"]
    options = rules_of(fit.attrs).options()
    if method == "refined":
        options = {"steady": bool(fit.attrs.get("steady", False))}
    search = Search(n_dims, method, int(fit.attrs["max_iterations"]), frame_of(fit), options)
    refit = functools.partial(_refit, sign, search)
    plan = Resampling("roll calls", sign.shape[1], refit, points=("ideal_point",))
    if method != "refined" or kept.sum() < MANY_LEGISLATORS:
        return plan
    if n_dims == 2 and fit["errors"] >= SOME_ERRORS * np.count_nonzero(sign):
        search = search._replace(max_iterations=1, options=options | {"effort": 0}, brief=True)
    return plan._replace(refined=functools.partial(_refit, sign, search), threads=True)


def _refit(sign: Array, search: Search, columns: Array, seed: int) -> Replicate:
    """Fit from the draw's own agreement scores, and to its own line.

    Whoever cast no vote in it is NaN. `min_votes` is not applied again: it would leave a legislator
    out of just those draws that say least about them, and so understate their error.
    """
    n_dims, method, max_iterations, frame, options, brief = search
    sign = sign[:, columns]
    present = np.count_nonzero(sign, axis=1) > 0
    sign = np.ascontiguousarray(sign[present])
    check_connected(sign, pd.Index(np.flatnonzero(present) + 1))
    used = min(n_dims, len(merge_equal_rows(sign)[0]) - 1)
    rng = np.random.default_rng(seed)
    start, _ = agreement_start(sign, used, rng)
    solution = load_method(method).unfold(sign, start, max_iterations, rng, Work(), **options)
    space, _ = settle(solution.space, frame, *terms_and_scores(sign, start), Work())
    points = np.pad(space.points, ((0, 0), (0, n_dims - used)))
    choices = int(np.count_nonzero(sign))
    diagnostics = {
        "errors": solution.errors,
        "choices": choices,
        "percent_correct": 100 * (1 - solution.errors / choices),
    }
    flaw = "" if solution.converged or brief else "not converged"
    return Replicate({"ideal_point": spread(points, present)}, diagnostics, flaw)
