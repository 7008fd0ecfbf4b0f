"""Turn a DataArray, a DataFrame or an array into a labelled matrix of numbers."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..._core.errors import DataError, name_some
from ..._core.types import Array, Table
from .congress import find_labels

_MOST_PADDED = 10_000_000


def as_matrix(data: Table, dims: tuple[str, str], what: str, copy: bool = True) -> xr.DataArray:
    """Return a float copy of `data` on `dims`, with unique labels that count from 1 by default.

    Without `copy`, a table that already holds floats is only viewed, and keeps their precision.
    """
    if isinstance(data, xr.DataArray):
        matrix = _from_xarray(data, dims, what)
    elif isinstance(data, pd.DataFrame):
        coords = {dims[0]: _flat(data.index), dims[1]: _flat(data.columns)}
        matrix = xr.DataArray(data.to_numpy(), dims=dims, coords=coords)
    else:
        matrix = xr.DataArray(_two_way(data, dims, what), dims=dims)
    for dim in dims:
        if matrix.sizes[dim] == 0:
            raise DataError(f"{what} is empty: it has no {dim}. Check how it was selected.")
        if dim not in matrix.indexes:
            own = matrix[dim].values if dim in matrix.coords else np.arange(matrix.sizes[dim]) + 1
            matrix = matrix.assign_coords({dim: own})
        index = matrix.indexes[dim]
        if not index.is_unique:
            raise DataError(
                f"{what} has duplicate {dim} labels: "
                f"{name_some(index[index.duplicated()].unique())}. Give each {dim} its own label, "
                "or remove the repeats."
            )
    if not copy and matrix.dtype.kind == "f":
        return matrix.copy(deep=False)
    return matrix.copy(deep=False, data=_numbers(matrix, what))


def describe_cell(matrix: xr.DataArray, row: int, column: int) -> str:
    """Name one cell by its labels."""
    return ", ".join(
        f"{dim} {name_some([matrix.indexes[dim][place]])}"
        for dim, place in zip(matrix.dims, (row, column), strict=True)
    )


def plain_attrs(attrs: dict[Any, Any]) -> dict[str, Any]:
    """Keep the attributes that are strings or numbers, as netCDF requires."""
    return {
        str(key): value
        for key, value in attrs.items()
        if isinstance(value, str | int | float | np.number) and not isinstance(value, bool)
    }


def text_array(texts: Sequence[str]) -> Array:
    """Store text as a string array, unless padding it all to the longest would take much memory."""
    padded = len(texts) * max(map(len, texts), default=0)
    return np.array(texts, object if padded > _MOST_PADDED else str)


def spread(values: Array, kept: Array) -> Array:
    """Put values back among the dropped rows, which get NaN."""
    full = np.full((len(kept), *values.shape[1:]), np.nan)
    full[kept] = values
    return full


def has_labels(data: object, axis: int = 0) -> bool:
    """Say whether the caller labelled this axis, so that it can be matched by name."""
    if isinstance(data, xr.DataArray):
        return data.ndim > axis and data.dims[axis] in data.coords
    if isinstance(data, pd.DataFrame | pd.Series):
        index = data.axes[axis]
        return not (isinstance(index, pd.RangeIndex) and index.equals(pd.RangeIndex(len(index))))
    return False


def points_of(data: Table | xr.Dataset, what: str) -> Table:
    """Let a fit stand for its ideal points."""
    if not isinstance(data, xr.Dataset):
        return data
    if "ideal_point" not in data:
        raise DataError(f"{what} is a Dataset without ideal_point. Pass one of its variables.")
    return data["ideal_point"]


def coordinates_for(data: Table | xr.Dataset, labels: pd.Index, dim: str, what: str) -> Array:
    """Return one row of `data` for each label: by name where it has names, else by position.

    A label that `data` lacks gets a row of NaN. A flat array is one column.
    """
    if dim == "legislator":
        data = points_of(data, what)
    if isinstance(data, xr.DataArray) and dim in data.dims:
        data = data.transpose(dim, ...)
    named = has_labels(data)
    matrix = as_columns(data, dim, what)
    if np.isinf(matrix.values).any():
        place = describe_cell(matrix, *np.argwhere(np.isinf(matrix.values))[0])
        raise DataError(f"{what} is infinite at {place}. Use finite numbers, or NaN for unknown.")
    if not named:
        if len(matrix) != len(labels):
            raise DataError(
                f"{what} has {len(matrix)} rows, but {len(labels)} are needed, one for each {dim}."
            )
        return matrix.values
    rows = find_labels(matrix.indexes[dim], labels)
    if (rows < 0).all():
        raise DataError(
            f"{what} is labelled {name_some(matrix.indexes[dim], 2)}, and none of these is among "
            f"the {dim} labels ({name_some(labels, 2)}). Use the same labels, or pass a plain "
            "array in the same order."
        )
    return np.where(rows[:, None] < 0, np.nan, matrix.values[rows])


def check_start(start: Any, labels: pd.Index, dim: str, kept: Array, n_dims: int) -> Array:
    """Return a user's starting points, one for each label, unless no search could use them."""
    points = coordinates_for(start, labels, dim, "start")
    if points.shape[1] != n_dims:
        raise DataError(f"start has {points.shape[1]} dimension(s), but n_dims is {n_dims}.")
    if (unknown := np.isnan(points).any(axis=1) & kept).any():
        raise DataError(
            f"start has no point for {name_some(labels[unknown])}. Give every {dim} one, or "
            "leave start out."
        )
    if np.linalg.matrix_rank(points[kept] - points[kept][0]) < n_dims:
        raise DataError(
            f"The points of start do not spread over {n_dims} dimension(s), and the search cannot "
            "leave them. Spread them out, or leave start out."
        )
    return points


def as_columns(data: Any, dim: str, what: str) -> xr.DataArray:
    """Return coordinates as a matrix of `dim` by dimension."""
    if isinstance(data, pd.Series):
        data = data.to_frame()
    elif isinstance(data, xr.DataArray):
        if data.ndim == 1:
            data = data.drop_vars("dimension", errors="ignore").expand_dims("dimension", axis=1)
    elif not isinstance(data, pd.DataFrame) and np.asarray(data, object).ndim == 1:
        data = np.asarray(data)[:, None]
    return as_matrix(data, (dim, "dimension"), what)


def _from_xarray(data: xr.DataArray, dims: tuple[str, str], what: str) -> xr.DataArray:
    if data.ndim != 2:
        raise DataError(f"{what} must be {dims[0]} by {dims[1]}, but has dimensions {data.dims}.")
    if data.dims[0] == dims[1] or data.dims[1] == dims[0]:
        data = data.T
    names: dict[Hashable, str] = dict(zip(data.dims, dims, strict=True))
    coords: dict[Hashable, Any] = {
        name: ([names[dim] for dim in coord.dims], _plain(coord.values), coord.attrs)
        for name, coord in data.coords.variables.items()
        if name not in names and name not in dims
    }
    for old, new in names.items():
        if old in data.coords:
            coords[new] = _flat(data[old].to_index())
    return xr.DataArray(data.values, dims=dims, coords=coords, attrs=plain_attrs(data.attrs))


def _two_way(data: Any, dims: tuple[str, str], what: str) -> Array:
    wanted = f"{what} must be a table of {dims[0]} by {dims[1]}"
    if isinstance(data, str) or hasattr(data, "__fspath__"):
        raise DataError(
            f"{wanted}, not a file name. Read the file first, with a uk.read_ function."
        )
    if isinstance(data, xr.Dataset):
        raise DataError(f"{wanted}, not a Dataset. Pass one of its variables.")
    if isinstance(data, np.ma.MaskedArray):
        data = np.where(np.ma.getmaskarray(data), np.nan, data.data.astype(object))
    try:
        values = np.asarray(data)
    except ValueError:
        raise DataError(f"{wanted}, but its rows differ in length.") from None
    if values.ndim != 2:
        raise DataError(f"{wanted}, but has shape {values.shape}.")
    return values


def _flat(index: pd.Index) -> Array:
    if isinstance(index, pd.MultiIndex):
        return np.array([" ".join(map(str, parts)) for parts in index], dtype=str)
    return _plain(index.to_numpy())


def _plain(values: Array) -> Array:
    """Store text as a string array, which netCDF can save."""
    if values.dtype == object and all(isinstance(value, str) for value in values.flat):
        return text_array(values.ravel().tolist()).reshape(values.shape)
    return values


def _numbers(matrix: xr.DataArray, what: str) -> Array:
    values = matrix.values
    if values.dtype.kind in "biuf":
        return values.astype(float)
    cells = pd.Series(values.astype(object).ravel(), dtype=object)
    numbers = pd.to_numeric(cells, errors="coerce")
    unread = (numbers.isna() & cells.notna()).to_numpy() | (values.dtype.kind in "cmM")
    if unread.any():
        place = describe_cell(matrix, *divmod(int(unread.argmax()), values.shape[1]))
        raise DataError(
            f"{what} must hold numbers, but holds {name_some(cells[unread].unique())}, first at "
            f"{place}. Recode these values, and move names and other metadata out of the table."
        )
    return numbers.to_numpy(float, na_value=np.nan).reshape(values.shape)
