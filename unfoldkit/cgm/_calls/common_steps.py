"""What scaling and unfolding share: their settings, their start, and the signs of the axes."""

from typing import Any

import numpy as np
import xarray as xr

from ..._core.errors import DataError, check_choice, check_whole, name_some
from ..._core.types import Array
from ..._core.work import Work
from ...data._labelling.labels import coordinates_for
from ...data._labelling.parties import side_of
from ...data._labelling.polarity import Polarity, anchor_signs, find_anchors, long_tail_signs
from .._arithmetic.arrays import Solution
from .._inputs.covariates import by_period
from .._inputs.placeable import POINTS, Prepared

MAX_DIMENSIONS, MAX_DEGREE = 10, 6


def check_settings(
    n_dims: int,
    degree: int,
    polynomial: str,
    steady: bool,
    n_starts: int | None,
    max_iterations: int,
    seed: int,
) -> dict[str, Any]:
    """Return the settings as a result's ``attrs``. An `n_starts` of None is kept for later."""
    check_choice("polynomial", polynomial, ("legendre", "plain"))
    check_choice("steady", steady, (False, True))
    return {
        "n_dims": check_whole("n_dims", n_dims, 1, MAX_DIMENSIONS),
        "degree": check_whole("degree", degree, 0, MAX_DEGREE),
        "polynomial": polynomial,
        "steady": int(steady),
        "n_starts": None if n_starts is None else check_whole("n_starts", n_starts, 1),
        "max_iterations": check_whole("max_iterations", max_iterations, 1),
        "seed": check_whole("seed", seed, 0),
    }


def solve(
    prepared: Prepared, settings: dict[str, Any], start: Array | None, work: Work
) -> Solution:
    """Run the search, and note in `settings` how many starts it had."""
    from .._arithmetic.search import Settings, count_starts, search

    layout = prepared.layout
    if settings["n_starts"] is None:
        settings["n_starts"] = count_starts(layout, settings["n_dims"]) if start is None else 1
    return search(layout, Settings.of(settings), start, work)


def read_start(start: Any, prepared: Prepared, n_dims: int) -> Array | None:
    """Return kept point × period × axis. Persons without a start begin at the stimuli's centre."""
    if start is None:
        return None
    seen, parts = prepared.used, list[Array]()
    if isinstance(start, xr.Dataset) and "stimulus_point" not in start:
        raise DataError("start is a Dataset without stimulus_point. Pass the stimuli's points.")
    given = start if isinstance(start, xr.Dataset) else {"stimulus_point": start}
    sets = zip(prepared.sides, prepared.dropped, prepared.layout.bases, strict=True)
    for side, reasons, basis in reversed(list(sets)):
        labels, shape = seen.labels.indexes[side.dim], (*basis.weights.shape, n_dims)
        if POINTS[side.dim] not in given:
            parts.append(np.broadcast_to(parts[0].mean(axis=(0, 1)), shape))
            continue
        periods = []
        for part in by_period(given[POINTS[side.dim]], seen, "start"):
            points = np.full((len(labels), n_dims), np.nan)
            points = points if part is None else coordinates_for(part, labels, side.dim, "start")
            if points.shape[1] != n_dims:
                raise DataError(
                    f"start has {points.shape[1]} dimension(s), but n_dims is {n_dims}."
                )
            periods.append(points[reasons == ""])
        places = np.broadcast_to(np.stack(periods, axis=1), shape)
        unknown = (np.isnan(places).any(axis=-1) & (basis.weights > 0)).any(axis=1)
        if unknown.any() and side.dim == "stimulus":
            raise DataError(
                f"start has no point for {name_some(labels[reasons == ''][unknown])}. Give every "
                "stimulus one, or leave start out."
            )
        parts.append(np.nan_to_num(places))
    return np.concatenate(parts[::-1])


def find_polarity(polarity: Polarity, prepared: Prepared, n_dims: int) -> list[int | None]:
    """Return for each dimension the kept point to put on its positive side."""
    # Stimuli come last, so they win where a person has the same label.
    absent = "which is not among the points that can be placed"
    return find_anchors(polarity, n_dims, prepared.labels, "point", absent)


def mean_places(prepared: Prepared, parameters: Array) -> Array:
    """Return each kept point's average over the periods in which it has distances."""
    present = prepared.layout.present[..., None]
    total = (prepared.layout.places(parameters) * present).sum(axis=1)
    return total / np.maximum(present.sum(axis=1), 1)


def orient(prepared: Prepared, parameters: Array, anchors: list[int | None]) -> Array:
    """Put the widest axis first. Then anchors positive, else by party, else the long tail."""
    places = mean_places(prepared, parameters)
    places -= places[: prepared.layout.counts[0]].mean(axis=0)
    order = np.argsort(-places.var(axis=0), kind="stable")
    places = places[:, order] / (np.abs(places).max() or 1)
    signs = long_tail_signs(places, 1e-5)
    party = prepared.used.labels.coords.get("party")
    if party is not None and party.dims == (prepared.sides[0].dim,):
        side = side_of(party.values[prepared.dropped[0] == ""])
        signs[0] = np.sign((places[: len(side), 0] * side).sum().round(9)) or signs[0]
    return parameters[order] * anchor_signs(places, anchors, signs)[:, None] + 0.0
