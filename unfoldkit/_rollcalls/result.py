"""Label points and planes, measure their fit, and predict votes from them."""

from typing import Any

import numpy as np
import xarray as xr

from .._core.geometry import dot_rows, lengths, line_angles
from .._core.ranks import average_ranks
from .._core.summary import count_kept, describe_data
from .._core.types import Array
from .._core.version import __version__
from .._planes.space import Space, misclassified
from ..data._labelling.labels import plain_attrs, spread
from .blocs import caution
from .filters import Dropped

# A coordinate of the votes with one of these names is renamed, to make way for the result's own.
RESERVED = """
    ideal_point normal cutpoint vote errors choices percent_correct apre pre converged
    legislator_errors legislator_choices legislator_dropped wiggle_room rank start polarity
    rank_low rank_high line_point
    rollcall_errors rollcall_choices rollcall_dropped angle
    dimension eigenvalue component errors_by_step step phase
"""


def label_space(
    votes: xr.DataArray,
    sign: Array,
    dropped: Dropped,
    space: Space,
    settings: dict[str, Any],
    extra: dict[str, Any],
) -> xr.Dataset:
    """Build a result. `sign` and `space` cover the kept legislators and roll calls."""
    rows, columns = dropped.rows, dropped.columns
    wrong, voted = misclassified(sign, space), sign != 0
    errors, choices = wrong.sum(axis=0), voted.sum(axis=0)
    minority = (choices - np.abs(sign.sum(axis=0))) // 2
    with np.errstate(invalid="ignore", divide="ignore"):
        pre = np.where(minority > 0, 1 - errors / minority, np.nan)
        apre = 1 - errors.sum() / minority.sum() if minority.any() else np.nan
    # So that `place_legislators` knows how far the map of these planes reaches.
    radius = float(lengths(space.points).max())
    ball = {"radius": radius} if radius > 1 + 1e-9 else {}
    variables = {
        "ideal_point": (("legislator", "dimension"), spread(space.points, rows)),
        "normal": (("rollcall", "dimension"), spread(space.normal, columns)),
        "cutpoint": ("rollcall", spread(space.cutpoint, columns), ball),
        "vote": (votes.dims, votes.values, plain_attrs(votes.attrs)),
        "errors": errors.sum(),
        "choices": choices.sum(),
        "percent_correct": 100 * (1 - errors.sum() / choices.sum()),
        "apre": apre,
        "legislator_errors": ("legislator", spread(wrong.sum(axis=1), rows)),
        "legislator_choices": ("legislator", spread(voted.sum(axis=1), rows)),
        "legislator_dropped": ("legislator", dropped.legislators),
        "rollcall_errors": ("rollcall", spread(errors, columns)),
        "rollcall_choices": ("rollcall", spread(choices, columns)),
        "rollcall_dropped": ("rollcall", dropped.rollcalls),
        "pre": ("rollcall", spread(pre, columns)),
        **extra,
    }
    n_dims = space.points.shape[1]
    if n_dims == 1:
        variables["rank"] = ("legislator", spread(average_ranks(space.points[:, 0]), rows))
    if n_dims == 2:
        variables["angle"] = ("rollcall", spread(line_angles(space.normal), columns))
    clashes = {*RESERVED.split(), *variables} & set(votes.coords)
    labels = votes.rename({name: f"vote_{name}" for name in clashes})
    attrs = {**settings, "n_dims": n_dims, "unfoldkit_version": __version__}
    coords = {**labels.coords.variables, "dimension": np.arange(n_dims) + 1}
    return xr.Dataset(variables, coords, attrs)


def describe_fit(fit: xr.Dataset, measures: dict[str, str], method: str = "") -> dict[str, str]:
    """Return the rows of a summary, with a model's own measures after those that all share."""
    rows = {
        "Dimensions": str(fit.attrs["n_dims"]),
        "Method": method,
        "Legislators": count_kept(fit["legislator_dropped"]),
        "Roll calls": count_kept(fit["rollcall_dropped"]),
        "Choices": f"{int(fit['choices']):,}",
        "Errors": f"{int(fit['errors']):,}",
        "Correct": f"{float(fit['percent_correct']):.2f}%",
        "APRE": f"{float(fit['apre']):.3f}",
        **measures,
        "Converged": "yes" if fit["converged"] else "no",
        "Caution": caution(fit),
    }
    return describe_data(fit["vote"], rows)


def predict_votes(fit: xr.Dataset) -> xr.DataArray:
    """Return 1 where ``ideal_point · normal > cutpoint``, else 0; NaN for what was dropped."""
    # A fit that was cut down with .sel to one legislator or roll call has lost that dimension.
    lost = [dim for dim in ("legislator", "rollcall") if dim not in fit.dims]
    points = fit["ideal_point"].transpose(..., "dimension").values
    normal = fit["normal"].transpose(..., "dimension").values
    utility = dot_rows(np.atleast_2d(points), np.atleast_2d(normal)) - fit["cutpoint"].values
    votes = fit["vote"].expand_dims(lost).transpose("legislator", "rollcall")
    predicted = np.where(np.isnan(utility), np.nan, utility > 0)
    return xr.DataArray(predicted, votes.coords, votes.dims, "prediction").squeeze(lost)
