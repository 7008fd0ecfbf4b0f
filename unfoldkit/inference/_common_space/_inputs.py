"""From the votes of many terms to plain arrays, with one row for each person."""

import os
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from ..._core.errors import DataError, name_some
from ..._core.types import Array, Table
from ..._planes.space import to_sign
from ..._planes.terms import Term
from ...data._labelling.congress import find_label
from ...data._labelling.labels import has_labels
from ...data._labelling.terms import split_terms
from ...data._labelling.votes import as_votes

Terms = Mapping[Any, Table] | Iterable[Table] | Table


class History(NamedTuple):
    """The votes of each term, and tables that describe the people and the roll calls.

    A term's seats are those who cast a vote in it. `parties` has each seat's party, where known.
    """

    times: pd.Index
    terms: list[Term]
    people: pd.DataFrame
    rollcalls: pd.DataFrame
    parties: list[Array]
    by: str
    about: dict[str, str]


def read_history(
    terms: Terms, by: str | None, time: str | None, aliases: Mapping[Any, Any] | None
) -> History:
    """Check each term's votes, and match people across the terms."""
    tables = _by_term(terms, time)
    times = pd.Index(list(tables), tupleize_cols=False)
    if times.dtype.kind in "iufM":
        times = times.sort_values()
    signs, members, rollcalls, attrs = [], [], [], []
    for label in times:
        votes = _checked(tables[label], label, by)
        signs.append(to_sign(votes.values))
        members.append(_coordinates(votes, "legislator"))
        rollcalls.append(_coordinates(votes, "rollcall"))
        attrs.append(votes.attrs)
    by = _identifier(members, times, by)
    listed = pd.concat(members, ignore_index=True)
    listed[by] = _joined(listed, by, aliases)
    person = pd.factorize(listed[by])[0]
    edges = np.cumsum([0, *map(len, members)])
    seated, parties = [], []
    for label, sign, first, table in zip(times, signs, edges, members, strict=False):
        term, last = _seats(sign, person[first : first + len(sign)], table, label, by)
        seated.append(term)
        if "party" in listed:
            parties.append(listed["party"].to_numpy()[first + last])
    # The last term in which a person voted describes them.
    voted = np.concatenate([sign.any(axis=1) for sign in signs]).argsort(kind="stable")
    people = listed.iloc[voted].groupby(person[voted]).last()
    labels = people["legislator"]
    if not labels.is_unique:
        told_apart = labels.astype(str) + " " + people[by].astype(str)
        people["legislator"] = labels.astype(str).mask(labels.duplicated(keep=False), told_apart)
    about = {key: _common(attrs, key) for key in ("title", "source", "credit")}
    return History(
        times, seated, people, pd.concat(rollcalls, ignore_index=True), parties, by, about
    )


def _by_term(terms: Any, time: str | None) -> Mapping[Any, Any]:
    if isinstance(terms, str | os.PathLike):
        raise DataError("terms must be votes, not a file name. Read it with uk.read_terms first.")
    if isinstance(terms, xr.DataArray | xr.Dataset | pd.DataFrame | np.ndarray):
        tables: Mapping[Any, Any] = split_terms(as_votes(terms), time)
    elif time is not None:
        raise DataError("time= splits one table, and these are already terms. Leave it out.")
    elif isinstance(terms, Iterable):
        tables = terms if isinstance(terms, Mapping) else dict(enumerate(terms, 1))
    else:
        raise DataError(
            f"terms must be a dict such as {{104: votes, 105: votes}}, a list of votes or one "
            f"table, not a {type(terms).__name__}."
        )
    if not tables:
        raise DataError("terms is empty. Give the votes of at least one term.")
    return tables


def _checked(table: Any, label: Hashable, by: str | None) -> xr.DataArray:
    term = f"Term {name_some([label])}"
    try:
        votes = as_votes(table)
    except DataError as error:
        raise DataError(f"{term}: {error}") from None
    labelled = isinstance(table, xr.Dataset) or has_labels(table) or len(votes.coords) > 2
    if by is None and not labelled:
        raise DataError(
            f"{term} has no names for its rows, so nothing says who served in another term too. "
            "Give each term as a DataFrame or a DataArray that is labelled by legislator."
        )
    return votes


def _coordinates(votes: xr.DataArray, dim: str) -> pd.DataFrame:
    coords = votes.coords.variables.items()
    return pd.DataFrame({name: coord.values for name, coord in coords if coord.dims == (dim,)})


def _identifier(members: list[pd.DataFrame], times: pd.Index, by: str | None) -> str:
    """Return the coordinate that says who is who, once it is known that nobody lacks it."""
    if by is None:
        by = "icpsr" if all("icpsr" in table for table in members) else "legislator"
    for label, table in zip(times, members, strict=True):
        if not isinstance(by, str) or by not in table:
            raise DataError(
                f"The legislators of term {name_some([label])} cannot be matched with by={by!r}. "
                f"Use one of {name_some(table.columns, 9)}."
            )
        if (blank := table[by].isna() | table[by].isin([""])).any():
            raise DataError(
                f"In term {name_some([label])}, {name_some(table['legislator'][blank])} has no "
                f"{by}. Fill it in, or match people by their labels with by='legislator'."
            )
    return by


def _joined(listed: pd.DataFrame, by: str, aliases: Mapping[Any, Any] | None) -> pd.Series:
    """Replace the ids that `aliases` joins. Either side may be an id or a label."""
    if aliases is not None and not isinstance(aliases, Mapping):
        raise DataError("aliases must be a dict, such as {'SHELBY (D AL)': 'SHELBY (R AL)'}.")

    labels = pd.Index(listed["legislator"].unique())

    def row_of(name: object) -> int:
        name = labels[place] if (place := find_label(labels, name)) >= 0 else name
        for column in by, "legislator":
            own = listed[by][(listed[column] == name) | (listed[column].astype(str) == str(name))]
            if own.nunique() == 1:
                return int(own.index[0])
            if len(own):
                raise DataError(
                    f"aliases names {name!r}, the label of more than one person. Use the {by} "
                    f"instead: {name_some(own.unique())}."
                )
        raise DataError(
            f"aliases names {name!r}, who is in no term. Use labels or values of {by}, such as "
            f"{name_some([listed['legislator'][0], listed[by][0]])}."
        )

    ids = listed[by]
    for old, new in (aliases or {}).items():
        ids = ids.mask(ids == ids[row_of(old)], ids[row_of(new)])
    return ids


def _seats(
    sign: Array, person: Array, table: pd.DataFrame, label: Hashable, by: str
) -> tuple[Term, Array]:
    """Give each person who voted one row, and say which row of `table` was their last."""
    voted = np.flatnonzero(sign.any(axis=1))
    seat, people = pd.factorize(person[voted])
    merged, last = np.zeros((len(people), sign.shape[1]), np.int8), np.empty(len(people), int)
    for row, place in zip(voted, seat, strict=True):
        if (merged[place] * sign[row]).any():
            raise DataError(
                f"In term {name_some([label])}, "
                f"{name_some(table['legislator'].iloc[[last[place], row]])} voted on the same roll "
                f"call, yet {by} or aliases makes them one person. Give each their own {by}, or "
                "choose another coordinate with by=."
            )
        merged[place] += sign[row]
        last[place] = row
    return Term(people, merged), last


def _common(attrs: list[dict[Any, Any]], key: str) -> str:
    """Combine what the terms say of themselves: all the credits, or the first and last title."""
    texts = list(dict.fromkeys(str(own[key]) for own in attrs if own.get(key)))
    return "; ".join(texts) if key == "credit" else " to ".join(texts[:1] + texts[1:][-1:])
