"""The parties of the US Congress, by their codes in Voteview's and Poole's files."""

import numpy as np

from ..._core.types import Array

# The names follow Voteview's table of parties, and Poole's list for the codes of his older files.
_NAMED = """
    1 Federalist; 9 Jefferson Republican; 10 Anti-Federalist; 11 Jefferson Democrat;
    13 Democrat-Republican; 22 Adams; 25 National Republican; 26 Anti-Masonic; 29 Whig;
    34 Whig and Democrat; 37 Constitutional Unionist; 40 Anti-Democrat and States Rights;
    41 Anti-Jackson Democrat; 43 Calhoun Nullifier; 44 Nullifier; 46 States Rights;
    48 States Rights Whig; 100 D; 101 Jackson Democrat; 103 Democrat and Anti-Mason;
    104 Van Buren Democrat; 105 Conservative Democrat; 108 Anti-Lecompton Democrat;
    110 Popular Sovereignty Democrat; 112 Conservative; 114 Readjuster; 117 Readjuster Democrat;
    118 Tariff for Revenue Democrat; 119 United Democrat; 200 R; 202 Union Conservative;
    203 Unconditional Unionist; 206 Unionist; 208 Liberal Republican; 212 United Republican;
    213 Progressive Republican; 214 Non-Partisan and Republican; 215 War Democrat; 300 Free Soil;
    301 Free Soil Democrat; 302 Free Soil Whig; 304 Anti-Slavery;
    308 Free Soil American and Democrat; 310 American; 326 National Greenbacker; 328 I;
    329 Ind. Democrat; 331 Ind. Republican; 333 Ind. Republican-Democrat; 336 Anti-Monopolist;
    337 Anti-Monopoly Democrat; 340 Populist; 341 People's; 347 Prohibitionist;
    353 Ind. Silver Republican; 354 Silver Republican; 355 Union; 356 Union Labor; 370 Progressive;
    380 Socialist; 401 Fusionist; 402 Liberal; 403 Law and Order; 522 American Labor;
    523 American Labor; 537 Farmer-Labor; 555 Jackson; 603 Ind. Whig; 1060 Silver;
    1061 Emancipationist; 1111 Liberty; 1116 Conservative Republican; 1275 Anti-Jackson;
    1346 Jackson Republican; 3333 Opposition; 3334 Southern Opposition; 4000 Anti-Administration;
    4444 Union; 5000 Pro-Administration; 6000 Crawford Federalist; 6666 Crawford Republican;
    7000 Jackson Federalist; 7777 Crawford Republican; 8000 Adams-Clay Federalist;
    8888 Adams-Clay Republican; 9000 Unknown; 9999 Unknown
"""
PARTIES = {0: ""} | {
    int(code): name for entry in _NAMED.split(";") for code, name in [entry.strip().split(" ", 1)]
}
_DEMOCRAT = "d dem democrat democrats democratic 100 100.0"
_REPUBLICAN = "r rep republican republicans gop 200 200.0"
# The main parties before the Republicans, on the sides where Voteview's scores put them.
_LEFT, _RIGHT = (13, 555, 1346, 4000), (1, 22, 25, 29, 1275, 3333, 5000, 8000, 8888)


def party_name(code: int) -> str:
    """Return a party's name, or its code where it has none."""
    return PARTIES.get(code, str(code))


def is_republican(party: Array) -> Array:
    """Say who is a Republican, by the usual spellings and Voteview's code."""
    return _is_one_of(party, _REPUBLICAN.split())


def is_democrat(party: Array) -> Array:
    """Say who is a Democrat, by the usual spellings and Voteview's code."""
    return _is_one_of(party, _DEMOCRAT.split())


def side_of(party: Array) -> Array:
    """Return 1 for the Republicans and their forerunners, −1 for their rivals, and otherwise 0.

    A bare code does not count for the forerunners, since any table may number its parties from 1.
    """
    left, right = (_is_one_of(party, [PARTIES[n].lower() for n in own]) for own in (_LEFT, _RIGHT))
    return (right | is_republican(party)).astype(int) - (left | is_democrat(party))


def _is_one_of(party: Array, spellings: list[str]) -> Array:
    return np.isin([str(name).strip(" .").lower() for name in party], spellings)
