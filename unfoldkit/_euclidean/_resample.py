"""Refit a Euclidean unfolding to drawn persons, who keep their ratings or rate anew."""

import functools
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from .._core.geometry import snap
from .._core.registry import Replicate, Resampling
from .._core.types import Array, World
from .._core.work import Work
from ..data._labelling.labels import spread
from ._inputs import as_dissimilarities, check_linked, keep_usable
from ._result import MOST, blurred_share, distances

if TYPE_CHECKING:
    from ._arithmetic.search import Settings

POINTS = "stimulus_point", "ideal_point"
# The noise is a share of the usual distance. A fit absorbs some, so it begins at this many
# times the stress.
NOISE, MOST_NOISE = 1.5, 1.0
MOST_STARTS = 4


def resample_persons(fit: xr.Dataset) -> Resampling:
    """Draw from the persons that the fit kept, and by default let them rate anew.

    Their old ratings show how a map varies from sample to sample. They do not show how far the
    penalty bends every sample's map in the same way, which is an error of about the same size.
    Only the stimuli get regions, since only they are in every draw of persons.
    """
    from ._arithmetic.search import Settings

    fit = fit.transpose("person", "stimulus", ...)
    own = {name: np.asarray(fit.attrs[name]).item() for name in Settings._fields}
    settings, kept = Settings(**own), fit["person_dropped"].values == ""
    table = as_dissimilarities(fit["rating"], fit.attrs["better"], settings.level)
    table = np.where(kept[:, None] & (fit["stimulus_dropped"].values == ""), table, np.nan)
    stimuli, persons = (fit[name].values for name in POINTS)
    stress = float(fit["stress"])
    two, few = (settings._replace(n_starts=n) for n in (2, min(settings.n_starts, MOST_STARTS)))
    refit = functools.partial(_draw_persons, table[kept], persons[kept], stimuli, two)
    plan = Resampling("persons", int(kept.sum()), refit, ("stimulus_point",), threads=True)
    anew = plan._replace(
        refit=functools.partial(_rate_anew, table, np.flatnonzero(kept), stress, few),
        drawn="who rate anew",
        world={"stimulus_point": stimuli, "ideal_point": persons, "noise": NOISE * stress},
        rival=plan,
    )
    return plan._replace(refined=anew)


def _draw_persons(
    table: Array, persons: Array, stimuli: Array, settings: "Settings", rows: Array, seed: int
) -> Replicate:
    """Keep the better of two descents: from the fit, and from the draw's own start."""
    return _refit(table[rows], settings, seed, (persons[rows], stimuli))


def _rate_anew(
    table: Array,
    kept: Array,
    stress: float,
    settings: "Settings",
    world: World,
    rows: Array,
    seed: int,
) -> Replicate:
    """Fit the world's distances, with normal noise that is tuned until the stress is the fit's.

    At the ordinal level the real ratings are handed out again in the order of the noisy distances,
    so that each person uses the scale, and ties as many stimuli, as they really did.
    """
    everyone = np.arange(len(table))
    everyone[kept] = kept[rows]
    table, persons = table[everyone], world["ideal_point"][everyone]
    true = np.where(np.isnan(table), np.nan, distances(persons, world["stimulus_point"]))
    error = snap(np.random.default_rng([seed, 1]).standard_normal(table.shape))
    drawn = snap(true / np.sqrt(np.nanmean(true * true)) + world["noise"] * error, 20)
    if settings.level == "ordinal":
        axis = 1 if settings.conditionality == "row" else None
        place = drawn.argsort(axis, kind="stable").argsort(axis)
        drawn = np.take_along_axis(np.sort(table, axis), place, axis).reshape(table.shape)
    found = _refit(drawn.clip(0) if settings.level == "ratio" else drawn, settings, seed)
    ratio = float(np.clip(stress / found.diagnostics["stress"], 0.5, 2))
    return found._replace(tuning={"noise": min(world["noise"] * round(ratio**0.7, 2), MOST_NOISE)})


def _refit(
    table: Array, settings: "Settings", seed: int, start: tuple[Array, Array] | None = None
) -> Replicate:
    from ._arithmetic.search import unfold

    usable = keep_usable(table, settings.n_dims, settings.conditionality == "row")
    rows, columns = usable.persons == "", usable.stimuli == ""
    check_linked(usable.table, np.flatnonzero(columns) + 1)
    given = None if start is None else np.vstack([start[0][rows], start[1][columns]])
    found, _ = unfold(usable.table, settings, seed, Work(), given)
    flaw = "" if found.converged else "not converged"
    if blurred_share(usable.table, distances(found.persons, found.stimuli)) > MOST:
        flaw = "degenerate"
    points = spread(found.stimuli, columns), spread(found.persons, rows)
    diagnostics = {"stress": found.stress, "penalized_stress": found.penalized_stress}
    return Replicate(dict(zip(POINTS, points, strict=True)), diagnostics, flaw)
