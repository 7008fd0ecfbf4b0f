"""Two fits of the same chamber, and who moved most between them."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from .._core.errors import DataError, check_whole
from .._core.geometry import lengths
from .._core.registry import model_of, require
from .._core.types import Array
from ..data._labelling.congress import find_labels
from ._names import HALO, write_names
from ._plane import View, choose_dimensions, flat_points, map_axes
from ._style import INK, groups, literal, marker_size, show_groups


def side_by_side(
    first: xr.Dataset,
    second: xr.Dataset,
    *,
    movers: int = 5,
    titles: Sequence[str] | None = None,
    by: str | None = "party",
    dimensions: Sequence[int] = (1, 2),
    ax: Sequence[Axes] | Array | None = None,
) -> Array:
    """Draw two maps of the same legislators, and name those who moved most.

    Votes fix no map's origin, direction or scale. So the second is shifted, turned and stretched to
    match the first as well as it can, and a move is what remains. On a line it is a change of rank.
    Only legislators whom both fits placed are drawn.

    Parameters
    ----------
    first, second : xarray.Dataset
        Fits of any roll-call models, with the same number of dimensions. Legislators are matched
        by their labels.
    movers : int, default 5
        How many to name. In the second panel, an arrow comes from their place in the first.
    titles : pair of str, optional
        By default the models' names, or the data's where the model is the same.
    by, dimensions
        As in `ideal_points`.
    ax : two matplotlib Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    numpy.ndarray of matplotlib.axes.Axes
        The two panels.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> votes = uk.datasets.rehnquist_court()
    >>> left, right = uk.plot.side_by_side(uk.optimal_classification(votes), uk.nominate(votes))
    >>> right.get_title().splitlines()[0]
    'W-NOMINATE'
    """
    for fit in first, second:
        require(fit, "plot.side_by_side", "planes")
        shown = choose_dimensions(fit["ideal_point"], dimensions)
    movers, titles = check_whole("movers", movers, 0), _titles(first, second, titles)
    before, after = _match(first, second)
    maps = [flat_points(points, shown) for points in (before, after)]
    if len(shown) == 1:
        # Tied legislators share their rank, so that no order among them counts as a move.
        one, other = (points[:, 0].to_series().rank().to_numpy() for points in (before, after))
        moved, agreement = (
            np.abs(one - other),
            f"rank correlation {np.corrcoef(one, other)[0, 1]:.3f}",
        )
    else:
        moved = lengths(maps[1] - maps[0])
        fits = (np.corrcoef(maps[0][:, k], maps[1][:, k])[0, 1] ** 2 for k in range(2))
        agreement = "r² {:.2f} and {:.2f}".format(*fits)
    named = np.argsort(-moved, kind="stable")[: min(movers, np.count_nonzero(moved > 1e-9))]

    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(1, 2, figsize=(10.5, 6), layout="constrained")[1]
    panels = np.array(ax, object).ravel()
    if len(panels) != 2:
        raise DataError(f"plot.side_by_side draws two panels, but ax holds {len(panels)} Axes.")
    labels = before.indexes["legislator"]
    found = groups(first.sel(legislator=labels), by)
    frame = View(maps[0], np.empty((0, 2)), np.empty(0), shown, 0)
    for panel, points in zip(panels, maps, strict=True):
        map_axes(panel, frame, maps[1:])
        for group in found:
            look = {"color": group.color, "marker": group.marker, "edgecolors": "white"}
            panel.scatter(
                *points[group.members].T, marker_size(len(points)), linewidths=0.3, **look
            )
        write_names(panel, points[named], labels[named], points, **HALO)
        show_groups(panel, found)
    arrow = {"arrowstyle": "-|>", "color": INK, "linewidth": 0.9, "shrinkA": 0, "shrinkB": 2}
    for row in named:
        panels[1].annotate("", tuple(maps[1][row]), tuple(maps[0][row]), arrowprops=arrow)
    panels[0].set_title(f"{literal(titles[0], 50)}\n{len(labels):,} legislators in both")
    panels[1].set_title(f"{literal(titles[1], 50)}\nmatched to the first: {agreement}")
    return panels


def _match(first: xr.Dataset, second: xr.Dataset) -> tuple[xr.DataArray, xr.DataArray]:
    """Return the shared legislators' points, with the second's regressed onto the first's."""
    if (n_dims := first.sizes["dimension"]) != second.sizes["dimension"]:
        raise DataError(
            f"The fits have {n_dims} and {second.sizes['dimension']} dimension(s). Fit the same "
            "number, or select with .sel(dimension=[1])."
        )
    before, after = (fit["ideal_point"].dropna("legislator") for fit in (first, second))
    rows = find_labels(after.indexes["legislator"], before.indexes["legislator"])
    before, after = before.isel(legislator=rows >= 0), after.isel(legislator=rows[rows >= 0])
    if len(before) < n_dims + 2:
        raise DataError(
            f"The fits share {len(before)} legislator(s), and {n_dims + 2} are needed to match "
            "them. Give each legislator the same label in both."
        )
    design = np.column_stack([after, np.ones(len(after))])
    return before, before.copy(data=design @ np.linalg.lstsq(design, before.values, rcond=None)[0])


def _titles(first: xr.Dataset, second: xr.Dataset, titles: Sequence[str] | None) -> Sequence[str]:
    if titles is not None:
        if isinstance(titles, str) or len(titles) != 2:
            raise DataError(f"titles must be a pair, one for each panel, not {titles!r}.")
        return titles
    models = [model_of(fit).title for fit in (first, second)]
    data = [fit["vote"].attrs.get("title", "") if "vote" in fit else "" for fit in (first, second)]
    return data if models[0] == models[1] and all(data) and data[0] != data[1] else models
