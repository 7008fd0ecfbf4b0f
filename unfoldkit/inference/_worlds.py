"""Find worlds that could have led to a fit, so that new data need not be drawn from the fit itself.

A fit is not the truth. It is sharper, it is distorted, and a point that has erred towards the
middle is easier to place there than where it belongs. Data drawn from it give errors that are too
small. But if a refit misses the world that it was drawn from by some error, then the fit less that
error is a world that could have led to the fit. Repeating that step gives a chain of such worlds.
"""

import functools
import warnings
from collections.abc import Callable

import numpy as np
import xarray as xr

from .._core.errors import DataError, FitWarning
from .._core.geometry import snap
from .._core.registry import Replicate, Resampling
from .._core.types import Array, World
from .._core.work import Work
from ._align import align
from ._draws import draw

# The first steps only lead away from the fit and tune the noise. The worlds after them are kept.
SETTLING, WORLDS = 4, 12
# Worlds are rounded to this many binary places, so that every processor draws the same data.
PLACES = 20


def among_worlds(plan: Resampling, fit: xr.Dataset, seed: int, work: Work) -> Resampling:
    """Return a plan whose ``refit(rows, seed)`` draws from one of the worlds, if it needs any."""
    if not plan.world:
        return plan
    work.stage("trial refits", SETTLING + WORLDS)
    worlds = [plan.world]
    for step in range(SETTLING + WORLDS):
        worlds.append(_next_world(plan, fit, worlds[-1], *draw(plan.size, seed, 0, step)))
        work.advance()
    return plan._replace(refit=functools.partial(_refit, plan.refit, worlds[-WORLDS:]))


def _next_world(plan: Resampling, fit: xr.Dataset, world: World, rows: Array, seed: int) -> World:
    """Take one step. It is not taken where the refit fails, or cannot place every point."""
    try:
        with warnings.catch_warnings(action="ignore", category=FitWarning):
            trial = _refit(plan.refit, [world], rows, seed)
    except DataError:
        return world
    points = {name: snap(stack[0], PLACES) for name, stack in align([trial], fit, plan)[0].items()}
    points = {name: values for name, values in points.items() if name in world}
    lost = any((np.isnan(one) != np.isnan(world[name])).any() for name, one in points.items())
    return {**world, **trial.tuning, **({} if trial.flaw or lost else points)}


def _refit(
    refit: Callable[..., Replicate], worlds: list[World], rows: Array, seed: int
) -> Replicate:
    world = worlds[seed % len(worlds)]
    return refit(world, rows, seed)._replace(world=world)
