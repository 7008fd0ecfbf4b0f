"""Type aliases shared across the package."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy.typing as npt
import pandas as pd
import xarray as xr

Array: TypeAlias = npt.NDArray[Any]
# What a bootstrap draws new data from: see `Resampling`.
World: TypeAlias = Mapping[str, Any]
if TYPE_CHECKING:
    Table: TypeAlias = xr.DataArray | pd.DataFrame | npt.ArrayLike
else:  # a notebook's help would spell that union out over six lines for each argument
    Table = type("Table", (), {"__module__": "builtins"})
