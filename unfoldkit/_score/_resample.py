"""Refit maximum score to rows drawn with replacement (Poole 1997, note 10)."""

import functools

import numpy as np
import xarray as xr

from .._core.errors import DataError
from .._core.registry import Replicate, Resampling
from .._core.types import Array
from .._core.work import Work
from .._planes.printed.rules import Rules, rules_of
from ._arithmetic.estimate import Settings, estimate
from ._result import complete_rows, planes_of

# A central plane uses the printed one only as a count to match, which is not worth fifty turns in
# every replicate.
FEW_TURNS = Rules(plane_iterations=3)


def resample_rows(fit: xr.Dataset) -> Resampling:
    """Draw rows, and follow the planes."""
    values, category = complete_rows(fit)
    about = fit.attrs
    settings = Settings(about["kind"], about["method"], bool(about["exact"]), about["time_limit"])
    settings = settings._replace(smoothing=about.get("smoothing", 1.0), rules=rules_of(about))
    if settings.method == "central":
        settings = settings._replace(rules=FEW_TURNS)
    used = fit["variable_dropped"].values == ""
    refit = functools.partial(_refit, values * used, category, used, settings)
    names = "coefficient", "normal", "cutpoint"
    plan = Resampling("rows", len(values), refit, others=names, align="none", about="estimate")
    # The count puts a cutpoint on a chance peak. The replicates' spread already holds that luck, so
    # their offset from the fit would count it a second time.
    return plan._replace(unbiased=("cutpoint",))


def _refit(
    values: Array, category: Array, used: Array, settings: Settings, rows: Array, seed: int
) -> Replicate:
    """Fit a draw. As in note 10, its normal is for the standard deviations of the whole sample."""
    spread = values.std(axis=0)
    values, drawn = values[rows], category[rows]
    if len(np.unique(drawn)) <= category.max():
        raise DataError("The draw lacks a category of y.")
    found = estimate(values, drawn, settings, np.random.default_rng(seed), Work())
    planes = planes_of(found.rule, spread, settings.kind)
    flaw = ""
    if (used & ~found.used).any():
        flaw = "a predictor is constant or collinear"
    elif settings.exact and not found.optimal:
        flaw = "not converged"
    share = (found.rule.classify(values) == drawn).mean()
    return Replicate(planes, {"percent_correct": 100 * share}, flaw)
