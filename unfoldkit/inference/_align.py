"""Bring replicates into the frame of the fit."""

import numpy as np
import pandas as pd
import xarray as xr

from .._core.procrustes import best_motion
from .._core.registry import Replicate, Resampling
from .._core.types import Array

Stacks = dict[str, Array]


def align(replicates: list[Replicate], fit: xr.Dataset, plan: Resampling) -> tuple[Stacks, Stacks]:
    """Return the aligned variables, and each replicate's ``dilation`` and ``alignment``.

    Each stack has the replicates first, and then the shape of the fit's variable. The alignment is
    the share of the fit's variance that the aligned points reproduce.

    A replicate that was drawn from a world has a known error: how far it lies from that world. It
    is returned as the fit less that error, which is the truth if the fit has erred in the same way.
    """
    names = *plan.points, *plan.slopes, *plan.others, *plan.weights
    stacks = {name: np.array([one.values[name] for one in replicates], float) for name in names}
    known = [name for name in names if name in plan.world]
    worlds = {name: np.array([one.world[name] for one in replicates]) for name in known}
    diagnostics: Stacks = {}
    size = np.ones(len(replicates))
    if plan.points and plan.align != "none":
        first = plan.points[0]
        stacks, diagnostics = _move(stacks, fit[first].values[None], fit, plan)
        worlds = worlds and _move(worlds, stacks[first], fit, plan)[0]
        if plan.dilate:
            # Least squares leaves a map smaller than its target, by the root of the alignment.
            size = np.sqrt(np.fmax(diagnostics["alignment"], 0.01))
    for name, true in worlds.items():
        stacks[name] = fit[name].values - ((stacks[name] - true).T / size).T
    return stacks, diagnostics


def _move(stacks: Stacks, onto: Array, fit: xr.Dataset, plan: Resampling) -> tuple[Stacks, Stacks]:
    """Move every variable as the first must move to match `onto`: one map, or one for each."""

    def rows(name: str, stack: Array) -> Array:
        return np.moveaxis(stack, fit[name].dims.index("dimension") + 1, -1)

    first, n_dims = plan.points[0], fit.sizes["dimension"]
    source, target = (
        rows(first, one).reshape(len(one), -1, n_dims) for one in (stacks[first], onto)
    )
    rotation, dilation, translation = best_motion(
        source,
        target,
        rotate=plan.align == "rotation",
        dilate=plan.dilate,
        translate=plan.translate,
    )
    linear, shift = dilation[:, None, None] * rotation, translation[:, None]
    moved = dict(stacks)
    for name in stacks.keys() - plan.others:
        before = rows(name, stacks[name])
        values = before.reshape(len(source), -1, n_dims)
        values = values @ (rotation**2 if name in plan.weights else linear)
        values = (values + shift if name in plan.points else values).reshape(before.shape)
        moved[name] = np.moveaxis(values, -1, fit[name].dims.index("dimension") + 1)
    missed = np.nansum((source @ linear + shift - target) ** 2, axis=(1, 2))
    total = np.nansum((target - np.nanmean(target, axis=1, keepdims=True)) ** 2, axis=(1, 2))
    return moved, {"dilation": dilation, "alignment": 1 - missed / np.where(total, total, np.nan)}


def ranks(places: Array, placed: int) -> Array:
    """Rank each replicate's places. One that lacks some of the fit's is stretched to its length."""
    rank = pd.DataFrame(places).rank(axis=1).to_numpy()
    count = (~np.isnan(rank)).sum(axis=1, keepdims=True)
    return 1 + (rank - 1) * ((placed - 1) / np.maximum(count - 1, 1))
