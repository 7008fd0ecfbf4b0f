"""Label a fitted model, and give the probabilities of its votes."""

from typing import Any

import numpy as np
import xarray as xr

from .._core.geometry import dot_rows, lengths, unit
from .._core.types import Array
from .._planes.space import Space
from .._rollcalls.chamber import Chamber
from .._rollcalls.result import label_space, predict_votes
from ..data._labelling.labels import spread

PLANES = "rollcall", "dimension"


def planes(points: Array, slope: Array, level: Array) -> Space:
    """Return the space in which yea is the likelier vote where ``point · slope > level``."""
    return Space(points, unit(slope), level / np.maximum(lengths(slope), 1e-12))


def label(
    chamber: Chamber, space: Space, settings: dict[str, Any], own: dict[str, Any]
) -> xr.Dataset:
    """Build a result, with a model's `own` variables and the likelihood that they give."""
    kept = {"legislator": chamber.dropped.rows, "rollcall": chamber.dropped.columns}
    extra = dict(chamber.given)
    for name, (dims, values) in own.items():
        extra[name] = dims, spread(values, kept[dims[0]]) if dims and dims[0] in kept else values
    arrays = {name: values for name, (_, values) in own.items()}
    chances = LOG_CHANCES[settings["model"]](chamber.sign, ideal_point=space.points, **arrays)
    voted = chamber.sign != 0
    chances *= voted
    extra |= {"log_likelihood": chances.sum(), "gmp": np.exp(chances.sum() / voted.sum())}
    for axis, dim in (1, "legislator"), (0, "rollcall"):
        extra[f"{dim}_gmp"] = dim, spread(np.exp(chances.sum(axis) / voted.sum(axis)), kept[dim])
    settings = settings | chamber.settings
    fit = label_space(chamber.votes, chamber.sign, chamber.dropped, space, settings, extra)
    return fit.assign_coords(component=np.arange(fit.sizes["component"]) + 1)


def _nominate_chances(sign: Array | int, **fit: Array) -> Array:
    from scipy.special import log_expit

    def bell(outcome: Array) -> Array:
        axes = zip(fit["weight"], fit["ideal_point"].T, outcome.T, strict=True)
        return np.exp(sum((w * x[:, None] - w * z) ** 2 for w, x, z in axes) / -2)

    lean = bell(fit["midpoint"] - fit["spread"]) - bell(fit["midpoint"] + fit["spread"])
    return log_expit(sign * (fit["beta"] * lean))


def _item_response_chances(sign: Array | int, **fit: Array) -> Array:
    from scipy.special import log_ndtr

    return log_ndtr(
        sign * (dot_rows(fit["ideal_point"], fit["discrimination"]) - fit["difficulty"])
    )


# The log of each vote's probability, from plain arrays under the names of a result's variables.
LOG_CHANCES = {"nominate": _nominate_chances, "item_response": _item_response_chances}


def predict(fit: xr.Dataset, probability: bool = False) -> xr.DataArray:
    """Return the likelier vote in each cell, or with `probability` the chance of yea."""
    votes = predict_votes(fit)
    if not probability:
        return votes
    # A fit that was cut down with .sel to one legislator or roll call has lost that dimension.
    arrays = {}
    for name, values in fit.transpose(..., "dimension").data_vars.items():
        rows = np.atleast_2d(values) if "dimension" in values.dims else values.values
        arrays[str(name)] = rows.ravel() if name == "weight" else rows
    chance = np.exp(LOG_CHANCES[fit.attrs["model"]](1, **arrays))
    return votes.copy(data=chance.reshape(votes.shape)).rename("probability")
