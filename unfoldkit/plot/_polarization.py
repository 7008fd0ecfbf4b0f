"""The parties of a common space, over time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from .._core.errors import DataError, check_choice, name_some
from .._core.registry import require
from ..data._labelling.parties import party_name
from ._style import INK, groups_of, legend, literal, new_axes, time_axis

# A party is drawn if it ever held this share of the seats. Its band leaves out this share of its
# members at each end.
LEAST_SHARE, TAIL = 0.1, 0.1


def polarization(
    space: xr.Dataset,
    *,
    by: str = "party",
    parties: Sequence[object] | None = None,
    points: str = "term",
    dimension: int = 1,
    ax: Axes | None = None,
) -> Axes:
    """Draw each party's mean position in each term, and the distance between two of them.

    A band holds the middle 80% of a party's members. Parties that never held a tenth of the seats
    are left out.

    Parameters
    ----------
    space : xarray.Dataset
        From `common_space`.
    by : str, default "party"
        The coordinate that groups the legislators. Someone who changed party counts for the one
        that they had in each term.
    parties : pair of labels, optional
        The two whose distance is drawn. By default the two largest, or the two largest of each
        term where parties came and went.
    points : {"term", "career"}
        Use each member's point in that term, or their career point. With career points, a party
        moves only as its members are replaced.
    dimension : int, default 1
        Which dimension to show.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import unfoldkit as uk
    >>> terms, _ = uk.simulate.history(6, 30, 60, polarization=(0.4, 1.4))
    >>> uk.plot.polarization(uk.common_space(terms)).get_legend().get_texts()[-1].get_text()
    'Distance between D and R'
    """
    require(space, "plot.polarization", "terms")
    seats = _seats(space, by, points, dimension)
    terms = np.arange(space.sizes["time"])
    places = seats.groupby(["term", "party"])["place"]
    size, mean, low, high = (
        measure.unstack().reindex(terms)
        for measure in (places.size(), places.mean(), *map(places.quantile, (TAIL, 1 - TAIL)))
    )
    pair = _pair(size, by, parties)
    if pair:
        distance, name = (mean[pair[0]] - mean[pair[1]]).abs(), f"between {' and '.join(pair)}"
    else:
        rank = size.rank(axis=1, method="first", ascending=False)
        distance = (mean[rank == 1].max(axis=1) - mean[rank == 2].max(axis=1)).abs()
        name = "of the two largest"
    large = size.div(size.sum(axis=1), axis=0).max() >= LEAST_SHARE
    shown = seats[seats["party"].isin([*large.index[large], *pair])]

    ax = new_axes(ax, 8, 5)
    x, entries = time_axis(ax, space["time"].values), []
    members = xr.DataArray(shown["place"].to_numpy(), {"party": ("seat", shown["party"])}, "seat")
    for group in groups_of(members, "party"):
        if group.name in mean:
            look: dict[str, Any] = {"color": group.color, "marker": group.marker, "linestyle": "-"}
            band = low[group.name], high[group.name]
            ax.fill_between(x, *band, color=group.color, alpha=0.15, linewidth=0)
            ax.plot(x, mean[group.name], label=group.name, markersize=3.5, **look)
            entries.append((group.name, look))
    look = {"color": INK, "linestyle": "--", "marker": "."}
    ax.plot(x, distance, label="distance", **look)
    ax.axhline(0, color="0.85", linewidth=0.8, zorder=0)
    legend(ax, [*entries, (f"Distance {name}", look)])
    title = space["seat_vote"].attrs.get("title", "The parties over time")
    ax.set(ylabel=f"Position and distance on dimension {dimension}", title=literal(title, 70, 2))
    return ax


def _seats(space: xr.Dataset, by: str, points: str, dimension: int) -> pd.DataFrame:
    """List the number of the term, the party and the place of each member of each term."""
    check_choice("points", points, ("term", "career"))
    if not {"time", "legislator", "dimension"} <= set(space.dims):
        raise DataError("plot.polarization needs several terms. Select in lists: .sel(time=[...]).")
    check_choice("dimension", dimension, space["dimension"].values.tolist())
    known = [str(name) for name, coord in space.coords.items() if coord.dims == ("legislator",)]
    if by not in known:
        raise DataError(
            f"The legislators have no {by!r}. Set by= to one of {name_some(known, 9)}, or add it "
            "with space.assign_coords(party=('legislator', [...]))."
        )
    place = space["term_point"].sel(dimension=dimension).transpose("time", "legislator").values
    term, person = np.nonzero(~np.isnan(place))
    if points == "career":
        place = np.broadcast_to(space["ideal_point"].sel(dimension=dimension), place.shape)
    group = space["term_party" if by == "party" and "term_party" in space else by]
    party = pd.Series(
        np.broadcast_to(group.transpose(..., "legislator"), place.shape)[term, person]
    )
    seats = pd.DataFrame({"term": term, "party": party.astype(str), "place": place[term, person]})
    return seats[party.notna() & (party != "")]


def _pair(size: pd.DataFrame, by: str, parties: Sequence[object] | None) -> list[str]:
    """Return the two parties to compare, or none if the two largest are not always there."""
    known = size.sum().sort_values(ascending=False, kind="stable").index.tolist()
    if len(known) < 2:
        raise DataError(f"The legislators have fewer than two values of {by!r}. Change by=.")
    if parties is None:
        return sorted(known[:2]) if size.dropna(how="all")[known[:2]].notna().all(axis=None) else []
    pair = [str(party) for party in np.atleast_1d(np.array(parties, object))]
    pair = [party_name(int(p)) if p.isdecimal() and p not in known else p for p in pair]
    if len(pair) != 2 or len(set(pair) & set(known)) != 2:
        raise DataError(f"parties must be two of {name_some(known, 9)}, not {parties!r}.")
    return pair
