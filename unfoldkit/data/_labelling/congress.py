"""Labels and metadata for members of the US Congress."""

import re
from collections.abc import Hashable, Iterable

import numpy as np
import pandas as pd
import xarray as xr

from ..._core.errors import DataError
from ..._core.types import Array
from .parties import party_name

PRESIDENT = 99
_LABEL = re.compile(r"([^()]+) \(([^()]+) ([A-Z]{2,3})(?:-\d+)?\)( .+)?")
# ICPSR state codes: each region's first code, and its states in order.
_REGIONS = {
    1: "CT ME MA NH RI VT",
    11: "DE NJ NY PA",
    21: "IL IN MI OH WI",
    31: "IA KS MN MO NE ND SD",
    40: "VA AL AR FL GA LA MS NC SC TX",
    51: "KY MD OK TN DC WV",
    61: "AZ CO ID MT NV NM UT WY",
    71: "CA OR WA",
    81: "AK HI",
    PRESIDENT: "USA",
}
STATES = {
    first + n: state for first, names in _REGIONS.items() for n, state in enumerate(names.split())
}


def label_congress(values: Array, members: pd.DataFrame, president: bool) -> xr.DataArray:
    """Label votes like ``KENNEDY (D MA)``, and number the roll calls from 1.

    `members` has the columns name, icpsr, state_code, state_name, district and party_code.
    """
    kept = (members.state_code != PRESIDENT).to_numpy() | president
    if not kept.any():
        raise DataError("The file lists only presidents. Pass president=True to keep them.")
    members = members[kept].reset_index(drop=True)
    party = members.party_code.map(party_name)
    state = members.state_code.map(STATES).fillna(members.state_name)
    about = (party + " " + state).str.strip()
    labels = members.name.map(_surname) + (" (" + about + ")").str.removesuffix(" ()")
    for suffix in members.icpsr.astype(np.int64), pd.Series(members.index + 1).map("row {}".format):
        labels = labels.mask(labels.duplicated(keep=False), labels + " " + suffix.astype(str))
    text = {"legislator": labels, "name": members.name, "party": party, "state": state}
    coords = {key: ("legislator", column.to_numpy(str)) for key, column in text.items()}
    for key in "icpsr", "district", "party_code":
        coords[key] = ("legislator", members[key].to_numpy(np.int64))
    coords["rollcall"] = ("rollcall", np.arange(values.shape[1]) + 1)
    return xr.DataArray(values[kept], dims=("legislator", "rollcall"), coords=coords, name="vote")


def _surname(name: str) -> str:
    """Drop what follows a comma, and the initials or the digit that tell namesakes apart."""
    return re.sub(r"(?<=[^\W\d])(( \w\.?)+|\d)$", "", name.split(",")[0].strip().upper())


def find_labels(labels: pd.Index, wanted: Iterable[Hashable]) -> Array:
    """Return where each wanted label stands among unique `labels`, or −1.

    A member of Congress is also found under another spelling of their label, if it fits only them:
    with the party's code, as in ``LA FOLLETTE (370 WI)``, or as R's pscl writes it, as in
    ``JEFFORDS (Indep VT)`` and ``BONNER (R AL-1)``.
    """
    asked = pd.Index(list(wanted), tupleize_cols=False)
    places = labels.get_indexer(asked)
    if (lost := np.flatnonzero(places < 0)).size:
        # Whoever is named exactly is taken, and a spelling that fits two people names neither.
        free = np.setdiff1d(np.arange(len(labels)), places)
        ours, theirs = (
            pd.Series(rows, [_spelling(label) for label in index[rows]]).drop("", errors="ignore")
            for index, rows in ((labels, free), (asked, lost))
        )
        ours, theirs = (one[~one.index.duplicated(keep=False)] for one in (ours, theirs))
        places[theirs.to_numpy()] = ours.reindex(theirs.index, fill_value=-1)
    return places


def find_label(labels: pd.Index, label: object) -> int:
    """Return where one label stands, as `find_labels` does."""
    return int(find_labels(labels, [label])[0]) if isinstance(label, Hashable) else -1


def _spelling(label: Hashable) -> str:
    """Return what all spellings of a member's label share, or nothing for any other label."""
    if not isinstance(label, str) or not (parts := _LABEL.fullmatch(label)):
        return ""
    name, party, state, suffix = parts.groups("")
    party = party_name(int(party)) if party.isdecimal() else party.strip()
    # Files of the .ord kind cut a name short.
    name, party = (re.sub(r"\W", "", text) for text in (_surname(name)[:11], party.upper()))
    return f"{name} {'I' if party == 'INDEP' else party} {state}{suffix}"
