"""Go back over a bootstrap's first draws, to show what happened before they were aligned."""

import warnings

import numpy as np
import xarray as xr

from .._core.errors import DataError, FitWarning
from .._core.registry import Resampling
from .._core.types import Array
from .._core.work import Work
from ._bootstrap import plan_for
from ._draws import draw
from ._replicates import FIT, fit_of
from ._worlds import among_worlds


def plan_of(boot: xr.Dataset, caller: str) -> Resampling:
    """Return the plan that made a bootstrap's replicates. This repeats its trial refits, if any."""
    fit = fit_of(boot)
    plan = plan_for(fit, caller, boot.attrs.get("method", "paper"))
    return among_worlds(plan, fit, int(boot.attrs["seed"]), Work())


def retrace(boot: xr.Dataset, plan: Resampling, replicates: int) -> xr.Dataset:
    """Add, by ``draw``, the rows and the raw points of the first few replicates.

    Where a replicate replaced flawed draws, the first such draw that has points is included too.
    """
    name = boot.attrs["variables"].split()[0]
    numbers, times, points = [], [], []
    flaws: list[str] = []
    for number, attempts in boot["attempts"][:replicates].to_series().items():
        for attempt in sorted({attempts - 1 if any(flaws) else 0, attempts - 1}):
            rows, seed = draw(plan.size, int(boot.attrs["seed"]), number, attempt)
            try:
                with warnings.catch_warnings(action="ignore", category=FitWarning):
                    replicate = plan.refit(rows, seed)
            except DataError:
                continue
            numbers.append(number)
            times.append(np.bincount(rows, minlength=plan.size))
            points.append(replicate.values[name])
            flaws.append(replicate.flaw)
    return boot.assign(
        draw_replicate=("draw", numbers),
        draw_flaw=("draw", flaws),
        times_drawn=(("draw", "row"), np.array(times)),
        unaligned=(("draw", *boot[FIT + name].dims), np.array(points)),
    )


def times_drawn(boot: xr.Dataset, place: int) -> Array:
    """Return how often each row was drawn for the replicate at this position."""
    size, seed = int(boot.attrs["size"]), int(boot.attrs["seed"])
    rows, _ = draw(size, seed, int(boot["replicate"][place]), int(boot["attempts"][place]) - 1)
    return np.bincount(rows, minlength=size)
