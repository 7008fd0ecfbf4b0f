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
# Data are drawn from points rounded to this many binary places, so that every processor draws the
# same. The world itself stays exact, and with it any linear tie between its variables.
PLACES = 20


def among_worlds(plan: Resampling, fit: xr.Dataset, seed: int, work: Work) -> Resampling:
    """Return a plan whose ``refit(rows, seed)`` draws from one of the worlds, if it needs any.

    Worlds show only the errors that the model allows for. Where the rows themselves, drawn with
    replacement, move the map further, the model is too simple, and the plan's `rival` is returned.
    """
    if not plan.world:
        return plan
    work.stage("trial refits", SETTLING + WORLDS + WORLDS * bool(plan.rival))
    worlds = [plan.world]
    for step in range(SETTLING + WORLDS):
        worlds.append(_next_world(plan, fit, worlds[-1], seed, step))
        work.advance()
    worlds = worlds[-WORLDS:]
    if plan.rival is not None:
        trials = []
        for step in range(WORLDS):
            trials.append(_trial(plan.rival, seed, step))
            work.advance()
        name, sound = plan.points[0], [one for one in trials if one and not one.flaw]
        maps = align(sound, fit, plan.rival)[0][name] if sound else fit[name].values
        by_rows, by_model = (
            np.nanmean((np.array(some) - fit[name].values) ** 2)
            for some in (maps, [world[name] for world in worlds])
        )
        if by_rows > by_model:
            return plan.rival
    return _drawing_from(plan, worlds)


def _next_world(plan: Resampling, fit: xr.Dataset, world: World, seed: int, step: int) -> World:
    """Take one step. It is not taken where the refit fails, or cannot place every point."""
    # Points that get no regions belong to single rows. To follow them, each row is taken once.
    unreported = [name for name in world if name in fit and name not in plan.points + plan.slopes]
    trial = _trial(_drawing_from(plan, [world]), seed, step, each_once=bool(unreported))
    if trial is None:
        return world
    moved = align([trial], fit, plan._replace(points=(*plan.points, *unreported)))[0]
    points = {name: stack[0] for name, stack in moved.items() if name in world}
    lost = any((np.isnan(one) != np.isnan(world[name])).any() for name, one in points.items())
    return {**world, **trial.tuning, **({} if trial.flaw or lost else points)}


def _trial(plan: Resampling, seed: int, step: int, each_once: bool = False) -> Replicate | None:
    rows, seed = draw(plan.size, seed, 0, step)
    try:
        with warnings.catch_warnings(action="ignore", category=FitWarning):
            return plan.refit(np.arange(plan.size) if each_once else rows, seed)
    except DataError:
        return None


def _drawing_from(plan: Resampling, worlds: list[World]) -> Resampling:
    return plan._replace(refit=functools.partial(_refit, plan.refit, worlds))


def _refit(
    refit: Callable[..., Replicate], worlds: list[World], rows: Array, seed: int
) -> Replicate:
    world = worlds[seed % len(worlds)]
    rounded = {name: snap(one, PLACES) if np.ndim(one) else one for name, one in world.items()}
    return refit(rounded, rows, seed)._replace(world=world)
