"""Turn columns of text into coordinates, and record how the file was read."""

import inspect
import re
import warnings
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from ...._core.errors import DataWarning
from ...._core.types import Array
from ..._labelling.labels import text_array
from ..._labelling.parties import is_democrat, is_republican
from ..cells.sheet import Sheet
from ..cells.text import fold, plain_number
from ..cells.vocabulary import NOTHING
from ..layout.headings import role, with_role
from ..options import RATINGS, VOTES, Doubt
from .names import INTEGER, as_labels

_DATE = re.compile(r"(1[7-9]|2[01])[0-9]{2}-[0-9]{2}-[0-9]{2}([ T][0-9:]{5,8})?")
_TAKEN = {*VOTES[:3], *RATINGS[:3], "choice", "rank", "time"}


def typed(texts: Sequence[str]) -> Array:
    """Return whole numbers, numbers or dates where all of a column is, and else text."""
    filled = [text for text in set(texts) if text and fold(text) not in NOTHING]
    if filled and not any(re.match(r"0[0-9]|[0-9]{16}|.*,[0-9]{3}$", text) for text in filled):
        if all(map(INTEGER.fullmatch, texts)):
            return as_labels(texts)
        if not any(np.isnan(plain_number(text)) for text in filled):
            return np.array([plain_number(text) for text in texts])
    if filled and all(map(_DATE.fullmatch, filled)):
        dates = pd.to_datetime(list(texts), format="ISO8601", errors="coerce")
        if dates.dropna().nunique() >= len(filled):
            return dates.to_numpy("datetime64[ns]")
    return text_array(texts)


def coordinates(
    sheet: Sheet, columns: Sequence[int], rows: Array, dim: str, taken: Collection[str] = ()
) -> dict[str, tuple[str, Array]]:
    """Make coordinates on `dim` from some rows. A party is ``party`` whatever its heading."""
    of_people = dim in ("legislator", "person")
    roles = ("party", "state", "district") if of_people else ("date", "description")
    usual = {found[0]: name for name in roles if (found := with_role(sheet, columns, name))}
    coords: dict[str, tuple[str, Array]] = {}
    for column in sorted(columns, key=lambda column: column not in usual):
        if not sheet.cells[rows, column].any():
            continue
        heading, texts = sheet.headings[column], sheet.texts(column, rows).tolist()
        name = usual.get(column) or re.sub(r"\W+", "_", sheet.title(column).lower()).strip("_")
        if not heading and of_people and "party" not in usual.values() and _are_parties(texts):
            name = "party"
        name = name or f"column_{column + 1}"
        name = (
            f"{name}_{'name' if role(heading) == 'name' else 'given'}" if name in _TAKEN else name
        )
        while name in coords or name in taken:
            name += "_"
        as_given = name == "party" or role(heading) in ("name", "first", "last")
        coords[name] = dim, text_array(texts) if as_given else typed(texts)
    return coords


def _are_parties(texts: list[str]) -> bool:
    return bool(
        (is_democrat(np.array(texts, object)) | is_republican(np.array(texts, object))).mean() > 0.9
    )


def recorded(data: xr.DataArray, name: str, source: str, notes: Sequence[str]) -> xr.DataArray:
    """Name the data, record how it was understood, and warn of the notes that are doubts."""
    data.name = name
    data.attrs |= {"source": source, "read_as": "; ".join(filter(None, notes))}
    for doubt in (note for note in notes if isinstance(note, Doubt)):
        warnings.warn(f"{source}: {doubt}.", DataWarning, stacklevel=_levels_to_caller())
    return data


def _levels_to_caller() -> int:
    """Count the frames up to the user's own line, which is where a warning should point."""
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").startswith("unfoldkit."):
        frame, level = frame.f_back, level + 1
    return level
