"""Ratings, rankings and picks, by person and stimulus. All are downloaded on first use."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._core.errors import DataError, check_choice
from ..data._labelling.congress import STATES
from ..data._labelling.labels import as_matrix
from ..data._reading.cells.rdata import read_r_object
from ..data._reading.formats.preflib import read_places
from ._files import credited, path_of

# Strom Thurmond and Harry Byrd, by ICPSR id. The source keeps the party that each had left.
PARTY_IN_1981 = {9369: "R", 10802: "I"}
# The survey's thermometers V043038 to V043050, under the names that the extract gives them.
FIGURES_2004 = [
    *("gwbush", "kerry", "nader", "cheney", "edwards", "lbush", "hclinton", "bclinton"),
    *("powell", "ashcroft", "mccain", "dempty", "reppty"),
]


def anes(year: int, *, full: bool = False) -> xr.DataArray:
    """Load feeling thermometers from the American National Election Studies.

    Parameters
    ----------
    year : {1968, 2004}
        For 1968 each person also has the survey's ``turnout`` and ``presidential_vote`` codes.
    full : bool, default False
        For 2004, load all 1,212 respondents, and not only the 711 who rated every figure. Each
        then has a ``party_id``, from 0 (strong Democrat) through 3 (independent) to 6 (strong
        Republican), and an ``ideology``, from 1 (extremely liberal) to 7 (extremely conservative).
        Any other answer is NaN.

    Returns
    -------
    xarray.DataArray
        Ratings from 0 (cold) to 100 (warm), by ``person`` and ``stimulus``.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> dict(uk.datasets.anes(2004).sizes)
    {'person': 711, 'stimulus': 13}
    """
    check_choice("year", year, (1968, 2004))
    check_choice("full", full, (False, True))
    if full and year != 2004:
        raise DataError("full=True is for 2004. The 1968 file is not an extract; leave full out.")
    file, title = f"anes-{int(year)}{'-full' * full}.rda", f"ANES {year} feeling thermometers"
    rows = read_r_object(path_of(file))
    if full:
        warmth = rows.loc[:, "V043038":"V043050"].set_axis(FIGURES_2004, axis=1)
        party, ideology = rows.V043116, rows.V043085
        about = {"party_id": party.where(party <= 6), "ideology": ideology.where(ideology <= 7)}
        return _label(warmth.where(warmth <= 100), "rating", file, title, **about)
    if year == 2004:
        # This file holds 100 less each thermometer: Powell, the best liked, averages 30 in it.
        return _label(100 - rows.to_pandas(), "rating", file, title)
    turnout, vote = rows.pop("vote.turnout"), rows.pop("presidential.vote")
    return _label(rows, "rating", file, title, turnout=turnout, presidential_vote=vote)


def interest_groups() -> xr.DataArray:
    """Load 30 interest groups' ratings of the 1981 US Senate.

    Three of the source's codes disagree with the roll-call file of the 97th Senate, and are
    corrected to it: Thurmond was a Republican and Harry Byrd an Independent, where the source has
    Democrats, and Matsunaga sat for Hawaii, not Alaska. ``attrs["corrections"]`` says so too.

    Returns
    -------
    xarray.DataArray
        Ratings from 0 to 100 (full agreement), by ``person`` and ``stimulus``, with each
        senator's ``party``, ``state`` and ``icpsr`` id.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> int(uk.datasets.interest_groups().count())
    2944
    """
    file = "interest-groups-1981.rda"
    rows = read_r_object(path_of(file))
    icpsr = rows.prid.astype(int)
    party = icpsr.map(PARTY_IN_1981).fillna(rows.party.map({1: "D", 2: "R"}))
    state = rows.stateid.map(STATES)  # the column "state" is the one with Matsunaga in Alaska
    # Two spaces part a surname from the initials.
    names = rows.surname.astype(str).str.strip().str.upper().str.partition("  ")[0]
    return _label(
        rows.loc[:, "ada":"reagan"],
        "rating",
        file,
        "Interest group ratings, 1981 US Senate",
        person=names + " (" + party + " " + state + ")",
        party=party,
        state=state,
        icpsr=icpsr,
    ).assign_attrs(corrections="Thurmond D to R; Harry Byrd D to I; Matsunaga AK to HI")


def scotch() -> xr.DataArray:
    """Load which of 21 brands of Scotch whisky each respondent bought.

    Returns
    -------
    xarray.DataArray
        Choices, 1 or 0, by ``person`` and ``stimulus``.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> dict(uk.datasets.scotch().sizes)
    {'person': 2218, 'stimulus': 21}
    """
    choices = _label(read_r_object(path_of("scotch.rda")), "choice", "scotch.rda", "Scotch whisky")
    # R turned every space and sign in the brands' names into a dot.
    names = choices["stimulus"].values.tolist()
    for dots, signs in ("...", " & "), (".s.", "'s "), ("..Haig.", " (Haig)"), (".", " "):
        names = [name.replace(dots, signs) for name in names]
    return choices.assign_coords(stimulus=np.array(names))


def french_approval() -> xr.DataArray:
    """Load approval ballots from an experiment at the 2002 French presidential election.

    Returns
    -------
    xarray.DataArray
        Choices, 1 or 0, by ``person`` and ``stimulus``, with each voter's polling ``station``.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> dict(uk.datasets.french_approval().sizes)
    {'person': 2597, 'stimulus': 16}
    """
    files = [f"french-approval-{number}.cat" for number in range(1, 7)]
    stations = (read_places(path_of(file)) for file in files)
    places = pd.concat({title: rows for rows, title in stations})
    station = places.index.get_level_values(0)
    return _label(2 - places, "choice", files[0], "French approval ballots", station=station)


def breakfast() -> xr.DataArray:
    """Load 42 people's overall rankings of 15 breakfast items.

    Returns
    -------
    xarray.DataArray
        Ranks, 1 for the favourite, by ``person`` and ``stimulus``.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> int(uk.datasets.breakfast().sel(person=1, stimulus="Danish pastry"))
    1
    """
    return _label(read_places(path_of("breakfast.soc"))[0], "rank", "breakfast.soc", "Breakfast")


def sushi() -> xr.DataArray:
    """Load 5,000 people's rankings of 10 kinds of sushi.

    PrefLib's file has every name one place off, and here they are put back. All 5,000 rankings then
    agree with Kamishima's own file. Reading PrefLib's file yourself gives the wrong names.

    Returns
    -------
    xarray.DataArray
        Ranks, 1 for the favourite, by ``person`` and ``stimulus``.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> ranks = uk.datasets.sushi()
    >>> dict(ranks.sizes), ranks.mean("person").idxmin().item()
    ({'person': 5000, 'stimulus': 10}, 'toro (fatty tuna)')
    """
    ranks = read_places(path_of("sushi.soc"))[0]
    return _label(ranks.set_axis(np.roll(ranks.columns, -1), axis=1), "rank", "sushi.soc", "Sushi")


def _label(rows: pd.DataFrame, name: str, file: str, title: str, **about: Any) -> xr.DataArray:
    matrix = as_matrix(rows.set_axis(np.arange(len(rows)) + 1), ("person", "stimulus"), title)
    coords = {key: ("person", np.array(column.tolist())) for key, column in about.items()}
    if name == "rating":
        matrix.attrs["better"] = "higher"
    return credited(matrix.assign_coords(coords).rename(name), file, title)
