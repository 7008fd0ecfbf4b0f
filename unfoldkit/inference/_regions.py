"""Confidence regions from bootstrap replicates (Jacoby and Armstrong 2014)."""

import warnings
from numbers import Real
from typing import Any

import numpy as np
import numpy.typing as npt
import xarray as xr

from .._core.errors import DataError, FitWarning, check_choice
from .._core.geometry import lengths
from .._core.registry import Model, register
from .._core.types import Array
from ._replicates import METHODS, Cloud, cloud_of, covariances, describe_sizes

# A hull's edge is known only from the replicates beyond it. It wants at least this many of them.
FEW_OUTSIDE = 10
# The facets of a hull multiply with each dimension. Past this, every kept replicate is listed.
MAX_HULL_DIMENSIONS = 4


def confidence_regions(
    boot: xr.Dataset,
    level: float = 0.95,
    *,
    kind: str = "ellipse",
    variable: str | None = None,
    along: npt.ArrayLike | None = None,
    about: str | None = None,
    method: str | None = None,
) -> xr.Dataset:
    """Find a region around each point, or an interval around each coefficient.

    The ellipsoid of a point x holds the z for which (z − x) S⁻¹ (z − x)ᵀ is at most a critical
    value, where S is the spread of its replicates. In one dimension that is an interval. Select
    dimensions first, as with ``boot.sel(dimension=[1, 2])``, for a subspace.

    Parameters
    ----------
    boot : xarray.Dataset
        From `bootstrap`.
    level : float, default 0.95
        The confidence, between 0 and 1.
    kind : {"ellipse", "hull"}
        ``"hull"`` assumes no normality: it is the convex hull of the share `level` of the
        replicates that lie closest to the fit's point (footnote 13). That is ``about="estimate"``
        and ``method="paper"``, which are its defaults. About the mean it keeps the replicates
        closest to that, and the refined method widens it as much as it widens an ellipse.
    variable : str, optional
        Which of the bootstrap's variables. By default, its first.
    along : array, optional
        A direction, with one number for each dimension, along which to measure the regions.
    about : {"mean", "estimate"}, optional
        Take S about the replicates' mean, or about the fit's own value. The second is wider where
        the replicates lie to one side of the fit, which is a sign that the fit lies to one side of
        the truth. By default it is the estimate, but the mean for a cutpoint of `max_score`. For
        ``method="paper"`` it is what the paper takes.
    method : {"refined", "paper"}, optional
        ``"paper"`` takes the `level` quantile of χ² as the critical value, as if S were known
        exactly. ``"refined"`` takes that of Hotelling's T², which allows for how few replicates
        and data S was found from. By default, the `method` of the bootstrap.

    Returns
    -------
    xarray.Dataset
        - ``center``, the fit's value; and ``lower``, ``upper`` and ``width`` of the region's
          projection on each dimension. With `along`, ``width_along``.
        - For points: ``covariance``, by ``dimension`` and ``dimension_2``.
        - For ellipsoids: ``semi_axis`` and its unit ``direction`` for each ``axis``, longest first;
          in two dimensions ``angle``, in degrees from the first dimension to the longest axis.
        - For hulls: ``hull``, by ``vertex``, padded with NaN; anticlockwise in two dimensions.
        - Where the fit has ranks: ``rank``, and the percentiles ``rank_lower`` and ``rank_upper``,
          which are the same for every `kind`, `about` and `method`.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> fit = uk.optimal_classification(uk.datasets.rehnquist_court(), 1, polarity="Scalia")
    >>> stevens = uk.confidence_regions(uk.bootstrap(fit, 20)).sel(legislator="Stevens")
    >>> float(stevens.rank_lower), float(stevens.rank_upper)
    (1.0, 1.0)
    """
    cloud = cloud_of(boot, variable, "confidence_regions")
    if not isinstance(level, Real) or not 0 < level < 1:
        raise DataError(f"level must be a share between 0 and 1, such as 0.95, not {level!r}.")
    check_choice("kind", kind, ("ellipse", "hull"))
    _, count, n_dims = cloud.values.shape
    directions = np.eye(n_dims)
    if along is not None:
        directions = np.vstack([directions, _direction(along, n_dims)])
    if kind == "hull":
        about, method = "estimate" if about is None else about, method or "paper"
    method = boot.attrs.get("method", "paper") if method is None else method
    check_choice("method", method, METHODS)
    if about is None:
        refined = "mean" if cloud.name in boot.attrs.get("unbiased", "").split() else "estimate"
        about = boot.attrs["about"] if method == "paper" else refined
    check_choice("about", about, ("mean", "estimate"))
    covariance = covariances(cloud.values, cloud.centre if about == "estimate" else None)
    critical = _critical(
        level, n_dims, _freedom(boot, cloud, about) if method == "refined" else None
    )
    if kind == "ellipse":
        low, high, shape = _ellipsoids(cloud, critical * covariance, directions)
    else:
        if count * (1 - level) < FEW_OUTSIDE - 1e-9:
            warnings.warn(
                f"A {100 * level:g}% hull from {count} replicates is too small and too uncertain. "
                f"Draw {FEW_OUTSIDE / (1 - level):,.0f} or more, or use kind='ellipse'.",
                FitWarning,
                stacklevel=2,
            )
        wider = np.sqrt(critical / _critical(level, n_dims, None))
        low, high, shape = _hulls(cloud, level, about, wider, directions)
    if cloud.name == "rank":
        low, high = _rank_limits(cloud, level)

    variables = {
        "center": cloud.label(cloud.centre, "dimension"),
        "lower": cloud.label(low[:, :n_dims], "dimension"),
        "upper": cloud.label(high[:, :n_dims], "dimension"),
        "width": cloud.label((high - low)[:, :n_dims], "dimension"),
    }
    if along is not None:
        variables["width_along"] = cloud.label((high - low)[:, -1])
    if cloud.spatial:
        variables |= {"covariance": cloud.label(covariance, "dimension", "dimension_2"), **shape}
    first, *others = boot.attrs["variables"].split()
    if cloud.name == first and "rank" in others:
        rank = cloud_of(boot, "rank", "confidence_regions")
        limits = rank.centre, *_rank_limits(rank, level)
        for name, values in zip(("rank", "rank_lower", "rank_upper"), limits, strict=True):
            variables[name] = rank.label(values, "dimension")
    regions = cloud.result(
        "confidence_regions", variables, level=float(level), kind=kind, about=about, method=method
    )
    if cloud.spatial:
        regions.coords["dimension_2"] = regions["dimension"].values
    counted = [dim for dim in ("axis", "vertex") if dim in regions.dims]
    return regions.assign_coords({dim: np.arange(regions.sizes[dim]) + 1 for dim in counted})


def hull_vertices(points: Array) -> Array:
    """Return the corners of the convex hull, also for points that lie in a flat of their space."""
    from scipy.spatial import ConvexHull

    centred = points - points.mean(axis=0)
    _, spread, axes = np.linalg.svd(centred, full_matrices=False)
    rank = int((spread > 1e-9 * max(spread[0], np.abs(points).max())).sum())
    if rank <= 1:
        place = centred @ axes[0]
        return points[np.unique([place.argmin(), place.argmax()])]
    if rank > MAX_HULL_DIMENSIONS:
        return points
    flat = centred if rank == points.shape[1] else centred @ axes[:rank].T
    return points[ConvexHull(flat).vertices]


def _direction(along: Any, n_dims: int) -> Array:
    vector = np.asarray(along)
    if (
        vector.dtype.kind not in "iuf"
        or vector.shape != (n_dims,)
        or not 0 < lengths(vector) < np.inf
    ):
        raise DataError(f"along must be {n_dims} number(s), not all zero, not {along!r}.")
    return vector / lengths(vector)


def _freedom(boot: xr.Dataset, cloud: Cloud, about: str) -> Array:
    """Return the degrees of freedom of each item's covariance.

    It errs both because the replicates are few and because the data are. The two relative
    variances add up, and each is inverse to its degrees of freedom (Satterthwaite 1946).
    """
    replicates = (~np.isnan(cloud.values).any(axis=2)).sum(axis=1) - (about == "mean")
    own = boot.get(f"{cloud.name}_freedom", boot.attrs.get("size", np.inf) - 1)
    each = (xr.zeros_like(cloud.estimate, float) + own).transpose(*cloud.estimate.dims)
    data = each.values.reshape(cloud.centre.shape)[:, 0]
    return 1 / (1 / np.fmax(replicates, 1) + 1 / np.fmax(data, 1))


def _critical(level: float, n_dims: int, freedom: Array | None) -> Array:
    """Return the squared distance at which each ellipsoid ends: χ², or else Hotelling's T²."""
    from scipy.special import chdtri, fdtri

    if freedom is None:
        return chdtri(n_dims, 1 - level)
    left = np.maximum(freedom - n_dims + 1, 1)[:, None, None]
    return n_dims * (left + n_dims - 1) / left * fdtri(n_dims, left, level)


def _ellipsoids(
    cloud: Cloud, form: Array, directions: Array
) -> tuple[Array, Array, dict[str, Any]]:
    n_dims = form.shape[-1]
    reach = np.sqrt(np.einsum("da,iab,db->id", directions, form, directions).clip(0))
    middle = cloud.centre @ directions.T
    unknown = np.where(np.isnan(form[:, :1, 0]), np.nan, 0)
    squares, vectors = np.linalg.eigh(np.nan_to_num(form))
    axes = vectors.swapaxes(1, 2)[:, ::-1]
    largest = np.take_along_axis(axes, np.abs(axes).argmax(axis=2, keepdims=True), axis=2)
    axes = axes * np.sign(largest) + unknown[..., None]
    shape = {
        "semi_axis": cloud.label(np.sqrt(squares[:, ::-1].clip(0)) + unknown, "axis"),
        "direction": cloud.label(axes, "axis", "dimension"),
    }
    if n_dims == 2:
        shape["angle"] = cloud.label(np.degrees(np.arctan2(axes[:, 0, 1], axes[:, 0, 0])) % 180)
    return middle - reach, middle + reach, shape


def _hulls(
    cloud: Cloud, level: float, about: str, wider: Array, directions: Array
) -> tuple[Array, Array, dict[str, Any]]:
    corners = []
    for values, centre in zip(cloud.values, cloud.centre, strict=True):
        known = np.count_nonzero(found := ~np.isnan(values + centre).any(axis=1))
        distance = lengths(
            values - (values[found].mean(0) if known and about == "mean" else centre)
        )
        closest = values[distance.argsort(kind="stable")[: int(np.ceil(level * known - 1e-9))]]
        corners.append(hull_vertices(closest) if known > 1 else values[:0])
    hull = np.full((len(corners), max(1, *map(len, corners)), cloud.values.shape[2]), np.nan)
    for padded, vertices in zip(hull, corners, strict=True):
        padded[: len(vertices)] = vertices
    hull += (wider - 1) * (hull - cloud.centre[:, None])
    places = hull @ directions.T
    shape = {"hull": cloud.label(hull, "vertex", "dimension")}
    return np.fmin.reduce(places, axis=1), np.fmax.reduce(places, axis=1), shape


def _rank_limits(cloud: Cloud, level: float) -> tuple[Array, Array]:
    """Return percentiles of rank, rounded outwards to ranks that occurred."""
    ordered = np.sort(cloud.values[..., 0], axis=1)
    last = np.maximum((~np.isnan(ordered)).sum(axis=1, keepdims=True) - 1, 0)
    skipped = np.floor(last * (1 - level) / 2 + 1e-9).astype(int)
    return np.take_along_axis(ordered, skipped, 1), np.take_along_axis(ordered, last - skipped, 1)


def _describe(regions: xr.Dataset) -> dict[str, str]:
    about, width = regions.attrs, regions["width"]
    kind = about["kind"] if width.sizes.get("dimension", 1) > 1 else "interval"
    rows = {
        "Regions": f"{100 * about['level']:g}% {kind}s for {about['variable']}",
        "Replicates": f"{about['replicates']:,}",
    }
    rows |= describe_sizes("Width", width)
    if "rank_lower" in regions:
        rows |= describe_sizes("Width in ranks", regions["rank_upper"] - regions["rank_lower"])
    return rows


register("confidence_regions", Model("Confidence regions", _describe, traits=("regions",)))
