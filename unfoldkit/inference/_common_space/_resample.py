"""Refit a common space to roll calls drawn with replacement."""

import functools

import numpy as np
import pandas as pd
import xarray as xr

from ..._core.registry import Replicate, Resampling
from ..._core.types import Array
from ..._core.work import Work
from ..._planes.terms import Term
from ..._rollcalls.frame import frame_of
from ..._rollcalls.links import check_linked
from ...data._labelling.labels import spread
from ._result import kept_terms, rollcalls_by_term, spread_over_terms, terms_of

# Replicates of term_point are mostly NaN. Past this size, 200 of them would take over 300 MB.
MAX_TERM_VALUES = 200_000


def resample_terms(space: xr.Dataset) -> Resampling:
    """Draw from the roll calls that the fit kept, for the legislators that it kept."""
    order = np.concatenate(rollcalls_by_term(space))
    columns = np.flatnonzero(space["rollcall_dropped"].values[order] == "")
    rows = space["legislator_dropped"].values == ""
    points = ("ideal_point", "term_point")[: 1 + (space["term_point"].size <= MAX_TERM_VALUES)]
    settings = space.sizes["dimension"], bool(space.attrs.get("steady", 1)), frame_of(space)
    refit = functools.partial(_refit, terms_of(space), rows, columns, *settings, len(points) > 1)
    return Resampling("roll calls", len(columns), refit, points=points, threads=True)


def _refit(
    terms: list[Term],
    rows: Array,
    columns: Array,
    n_dims: int,
    steady: bool,
    frame: str,
    each_term: bool,
    drawn: Array,
    seed: int,
) -> Replicate:
    """Fit from the draw's own start. Whoever cast no vote in it is NaN."""
    from ._arithmetic import fit_careers, place_in_terms

    columns, voted = np.sort(columns[drawn]), np.zeros_like(rows)
    for term in kept_terms(terms, rows, columns).values():
        voted[np.flatnonzero(rows)[term.rows]] = True
    kept = kept_terms(terms, voted, columns)
    scaled, rng = list(kept.values()), np.random.default_rng(seed)
    check_linked(scaled, pd.Index(np.flatnonzero(voted) + 1), n_dims)
    careers = fit_careers(scaled, n_dims, steady, frame, rng, Work())
    values = {"ideal_point": spread(careers.space.points, voted)}
    if each_term:
        placed = place_in_terms(scaled, careers, steady, rng, Work())
        values["term_point"] = spread_over_terms(kept, placed, voted, len(terms))
    choices = sum(int(np.count_nonzero(term.sign)) for term in scaled)
    diagnostics = {
        "errors": careers.errors,
        "choices": choices,
        "percent_correct": 100 * (1 - careers.errors / choices),
    }
    return Replicate(values, diagnostics, "" if careers.converged else "not converged")
