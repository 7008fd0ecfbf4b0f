"""Tell the reader of a summary where dimension 1 orders a bloc unlike a fit in one dimension."""

import numpy as np
import xarray as xr

from .._core.ranks import average_ranks
from .._core.types import Array
from .frame import split_in_two

# A smaller group's order is too easily changed by chance.
FEWEST_MEMBERS = 10
# Under this rank correlation, the two orders share less than half of their variance.
UNLIKE = 0.7
# Without parties, the two halves of dimension 1 are blocs if the gap between them holds this share
# of its variance. It is 0.75 for evenly spread points, and over 0.8 in the Senates since 1995.
APART = 0.78


def caution(fit: xr.Dataset) -> str:
    """Return the words for a summary, or nothing where the orders agree or cannot be compared."""
    if "line_point" not in fit.data_vars or fit["line_point"].ndim != 1:
        return ""
    if 1 not in np.atleast_1d(fit["dimension"]):
        return ""
    first = fit["ideal_point"].sel(dimension=1) if "dimension" in fit.dims else fit["ideal_point"]
    known = ~np.isnan(fit["line_point"].values)
    first, line = first[known], fit["line_point"].values[known]
    unlike = []
    for name, members in _blocs(first).items():
        here, there = average_ranks(first.values[members]), average_ranks(line[members])
        ordered = members.sum() >= FEWEST_MEMBERS and np.ptp(here) and np.ptp(there)
        if ordered and (r := np.corrcoef(here, there)[0, 1]) < UNLIKE:
            most = np.abs(here - there).argmax()
            unlike.append(
                f"Dimension 1 orders the {len(here):,} members of {name} very differently from a "
                f"fit in one dimension (rank correlation {r:.2f}). Counted from their left, "
                f"{first['legislator'].values[members][most]} is number {here[most]:.0f} here "
                f"and number {there[most]:.0f} there."
            )
    advice = (
        "So do not read dimension 1 alone as left to right within such a group. For that order, "
        "fit again with n_dims=1. Use this map to see who votes like whom."
    )
    return " ".join([*unlike, advice]) if unlike else ""


def _blocs(points: xr.DataArray) -> dict[str, Array]:
    """Return the parties, or where none are known, the two sides of a gap in dimension 1."""
    if len(place := points.values) < FEWEST_MEMBERS:
        return {}
    if "party" in points.coords and points["party"].ndim == 1:
        party = points["party"].values.astype(str)
        if len(names := [name for name in np.unique(party) if name not in ("", "nan")]) > 1:
            return {f"party {name}": party == name for name in names}
    upper = split_in_two(place)
    halves = {"the left-hand bloc": ~upper, "the right-hand bloc": upper}
    within = sum(place[half].var() * half.mean() for half in halves.values() if half.any())
    return halves if within <= (1 - APART) * place.var() else {}
