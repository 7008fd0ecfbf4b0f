"""The flags of ``unfoldkit scale``, which mirror the arguments of the readers and methods."""

import argparse
import re
from pathlib import Path
from typing import Any

from .._core.registry import MODELS, offered

KINDS = ("votes", "ratings", "ranks", "choices", "dissimilarities")
WIDGETS = (
    "explorer",
    "unfolding",
    "cutting_plane",
    "alpha_limits",
    "bootstrap",
    "threshold",
    "cgm",
)
# These may be repeated, and are passed on as lists.
_LISTS = {
    "yea": ("CODE", "a word or number that means yea"),
    "nay": ("CODE", "one that means nay"),
    "picked": ("CODE", "one that means picked, or a PrefLib category"),
    "not_picked": ("CODE", "one that means not picked"),
    "missing": ("CODE", "one that means no answer"),
    "legislator": ("COLUMN", "the column that names the legislator"),
    "rollcall": ("COLUMN", "the roll call"),
    "vote": ("COLUMN", "the vote"),
    "person": ("COLUMN", "the person"),
    "stimulus": ("COLUMN", "the stimulus"),
    "rating": ("COLUMN", "the rating or rank"),
    "choice": ("COLUMN", "the pick"),
    "metadata": ("COLUMN", "a column that only looks like data"),
}
_SINGLE: dict[str, dict[str, Any]] = {
    "aliases": {
        "nargs": 2,
        "action": "append",
        "metavar": ("OLD", "NEW"),
        "help": "join two names",
    },
    "members": {"metavar": "FILE", "help": "a table of the legislators"},
    "rollcalls": {"metavar": "FILE", "help": "a table of the roll calls"},
    "congress": {"type": int, "metavar": "N", "help": "the one to read from a file of several"},
    "chamber": {"metavar": "NAME", "help": "likewise: House or Senate"},
    "president": {"action": "store_const", "const": True, "help": "keep the presidents' positions"},
    "refresh": {"action": "store_const", "const": True, "help": "download a Congress again"},
    "voteview": {"action": "store_const", "const": True, "help": "even if it has a pinned copy"},
    "unranked": {"choices": ("missing", "last"), "help": "what PrefLib's ballots leave out"},
    "top": {"type": int, "metavar": "N", "help": "count PrefLib's first N as picked"},
    "symmetrize": {"action": "store_const", "const": True, "help": "average a square's halves"},
    "transpose": {"action": "store_const", "const": True, "help": "each column is a person"},
    "sheet": {"metavar": "NAME", "help": "of a workbook; or the object in an R file or list"},
    "header": {"type": int, "metavar": "ROW", "help": "the row of headings; 0 for none"},
    "separator": {"metavar": "MARK", "help": "between cells, such as ; or tab"},
    "decimal": {"choices": (".", ","), "metavar": "MARK", "help": "the decimal point or comma"},
    "encoding": {"metavar": "NAME", "help": "such as cp1250"},
}
_FITTING: dict[str, dict[str, Any]] = {
    "method": {"choices": ("refined", "paper"), "help": "(refined)"},
    "frame": {"choices": ("line", "free"), "help": "of a map of votes: follow a 1-D fit (line)"},
    "level": {"choices": ("ordinal", "interval", "ratio"), "help": "of the numbers (ordinal)"},
    "conditionality": {"choices": ("row", "unconditional"), "help": "of an unfolding (row)"},
    "min_minority": {
        "type": float,
        "metavar": "SHARE",
        "help": "keep roll calls with a larger minority (0.025)",
    },
    "min_votes": {
        "type": int,
        "metavar": "N",
        "help": "keep legislators with this many votes (20)",
    },
    "polarity": {
        "action": "append",
        "metavar": "LABEL",
        "help": "who to put on the positive side; repeat it for later dimensions",
    },
    "seed": {"type": int, "metavar": "N", "help": "(0)"},
}
READING, FITTING = (*_LISTS, *_SINGLE), tuple(_FITTING)
_SPELLINGS = {
    "header=False": "--header 0",
    "missing=[]": "--missing NA",
    "yea=1, nay=2": "--yea 1 --nay 2",
    "picked=1, not_picked=2": "--picked 1 --not-picked 2",
    'better="lower"': "--kind ranks",
    'better="higher"': "--kind ratings",
    'columns="oc"': "--columns oc",
    'columns="wnominate"': "--columns wnominate",
    "level='interval'": "--level interval",
    "=True": "=",
    "read_terms": "--common-space",
    "by= must": "--match must",
    "with by=": "with --match=",
    "read_votes": "--kind votes",
    "read_ratings": "--kind ratings",
    "read_choices": "--kind choices",
    "n_dims": "--dims",
    "n_jobs": "--jobs",
    "min_votes": "--min-votes",
    "min_minority": "--min-minority",
}


def add_scale_flags(parser: argparse.ArgumentParser) -> None:
    """Declare them. One that is not given is None, so that the function's own default holds."""
    parser.usage = "%(prog)s [FILE ...] [options]"
    add = parser.add_argument
    add(
        "files",
        nargs="*",
        default=["senate-109"],
        metavar="FILE",
        help="a file or URL, several that stack, or - for standard input; or senate-N, house-N, "
        "rehnquist-court or united-nations (senate-109)",
    )
    add(
        "--kind",
        choices=KINDS,
        help="what a table holds (votes). Votes, and ratings or ranks as pairwise choices, go to "
        "optimal classification; choices to the threshold model; dissimilarities to MDS",
    )
    add = parser.add_argument_group("results").add_argument
    add("--plot", type=Path, metavar="FILE", help="write the figure: .png, .pdf or .svg")
    add("--html", type=Path, metavar="FILE", help="write the map as a web page that works offline")
    add(
        "--widget",
        choices=WIDGETS,
        metavar="NAME",
        help="what that page shows: %(choices)s (explorer)",
    )
    add("--output", type=Path, metavar="FILE", help="write the coordinates (.csv) or the fit (.nc)")
    add("--by", action="append", metavar="NAME", help="the rows of that table, such as rollcall")
    layouts = sorted({name for model in MODELS.values() for name in model.tables})
    add("--columns", choices=("unfoldkit", *layouts), help="its columns: ours, or an R package's")
    add = parser.add_argument_group("fitting").add_argument
    add(
        "--model",
        choices=offered(*KINDS),
        type=lambda name: name.replace("-", "_"),
        metavar="NAME",
        help="%(choices)s (the usual one for the kind of data)",
    )
    add("--dims", type=int, default=2, metavar="N", help="dimensions, 1 to 10 (%(default)s)")
    for name, settings in _FITTING.items():
        add(flag(name), **settings)
    add(
        "--common-space",
        action="store_true",
        help="put several terms on one map: a file of many, a file for each, or a range such as "
        "senate-80-104",
    )
    add("--time", metavar="COLUMN", help="with that, the column that gives the term or the date")
    add(
        "--match", metavar="NAME", help="and what says who is the same person (icpsr, or the label)"
    )
    add("--jobs", type=int, metavar="N", help="threads; -1 for all cores (1)")
    about = "Most files need none of these. Repeat a flag to give several codes or columns."
    add = parser.add_argument_group("reading", about).add_argument
    for name, (metavar, meaning) in _LISTS.items():
        add(flag(name), action="append", metavar=metavar, help=meaning)
    for name, settings in _SINGLE.items():
        add(flag(name), **settings)


def flag(argument: str) -> str:
    """Spell an argument as its flag."""
    return "--" + argument.replace("_", "-")


def in_flags(message: str) -> str:
    """Name flags where a message names arguments."""
    for python, shell in _SPELLINGS.items():
        message = message.replace(python, shell)
    message = re.sub(
        r"missing=\[([-0-9, ]+)\]",
        lambda found: " ".join(f"--missing {code}" for code in found[1].split(", ")),
        message,
    )
    return re.sub(
        rf"(?<![\w'-])({'|'.join((*READING, 'by', 'time'))})=(?=([\w'\"])?)",
        lambda found: flag(found[1]) + " " * bool(found[2]),
        message,
    )
