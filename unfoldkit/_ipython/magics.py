"""The magics ``%%votes``, ``%unfold`` and ``%step``."""

import inspect
import keyword
import re
from argparse import Namespace
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any

import xarray as xr
from IPython.core.error import UsageError
from IPython.core.magic import Magics, cell_magic, line_magic, magics_class, no_var_expand
from IPython.core.magic_arguments import argument, magic_arguments

import unfoldkit

from .._core.errors import DataError, check_choice
from .._core.registry import ability, model_of, offered
from .._rollcalls.filters import half_the_usual, usual_votes
from ..data._labelling.votes import as_votes
from .typed import read_typed

SMALL_CHAMBER = 20
# One argument, with its quotes. A single quote counts only at the start, since O'Neil has one.
WORD = re.compile(r"""'[^']*'\S*|(?:"[^"]*"|\S)+""")


class MagicError(DataError, UsageError):
    """A mistake in what was typed. It is shown without a traceback."""

    def _render_traceback_(self) -> list[str]:
        return [f"DataError: {self}"]


@contextmanager
def _short_errors() -> Iterator[None]:
    try:
        yield
    except DataError as error:
        raise MagicError(str(error)) from None


@magics_class
class UnfoldkitMagics(Magics):
    """Type votes, fit them, and step through a fit."""

    shell: Any

    @no_var_expand
    @cell_magic
    def votes(self, line: str, cell: str) -> xr.DataArray:
        """Read a small matrix of votes into a variable.

        ::

          %%votes council
          rollcall    tax  park  bus  dog
          Ann         Y    N     Y    -
          "Bo Diaz"   N    N     Y    Y    # a name with spaces needs quotes

        Each line is a name and then votes: Y, N, or - for missing. They may run together, as in
        YNY-. The line that names the roll calls is optional.
        """
        with _short_errors():
            name = line.strip()
            if not name.isidentifier() or keyword.iskeyword(name):
                raise DataError(
                    f"Line 1: %%votes needs the name of a variable, as in %%votes council; not "
                    f"'{name}'."
                )
            self.shell.user_ns[name] = read_typed(cell, first_line=2)
        return self.shell.user_ns[name]

    @magic_arguments()
    @argument("votes", nargs="+", help="a vote matrix: a variable, or an expression")
    @argument("--dims", type=int, default=2, help="the number of dimensions (default 2)")
    @argument("--model", help="optimal_classification (the default), nominate or item_response")
    @argument("--method", help="for optimal classification: refined (the default) or paper")
    @argument("--polarity", nargs="+", help="for each dimension, a legislator on its positive side")
    @argument("--min-minority", type=float, default=0.025, help="as a share (default 0.025)")
    @argument("--min-votes", type=int, help="default 20, or fewer for a small matrix")
    @argument("--seed", type=int, default=0, help="default 0")
    @no_var_expand
    @line_magic
    def unfold(self, line: str) -> xr.Dataset:
        """Fit a roll-call model, draw the map, and return the fit.

        For example: ``fit = %unfold votes --dims 2 --model nominate``.
        """
        from .. import plot

        given = _parse(self.unfold, line)
        with _short_errors():
            name = (given.model or offered("votes")[0]).replace("-", "_")
            check_choice("--model", name, offered("votes"))
            model, options = getattr(unfoldkit, name), {}
            if given.method is not None:
                if "method" not in inspect.signature(model).parameters:
                    raise DataError(f"--method does not apply to {name}. Leave it out.")
                options["method"] = given.method
            votes = as_votes(self._value(given.votes))
            # A typed matrix is too small for the usual filter, so ask for half of what is typical.
            fewer = half_the_usual(usual_votes(votes))
            named = given.polarity and [_label(votes, "legislator", n) for n in given.polarity]
            named = named and named + [None] * (given.dims - len(named))
            fit = model(
                votes,
                given.dims,
                polarity=named,
                min_minority=given.min_minority,
                min_votes=fewer if given.min_votes is None else given.min_votes,
                seed=given.seed,
                **options,
            )
            (plot.overview if len(votes) > SMALL_CHAMBER else plot.ideal_points)(fit)
        return fit

    @magic_arguments()
    @argument("fit", nargs="+", help="a result: a variable, or an expression")
    @argument("--rollcall", help="step through the search for this roll call's line")
    @argument("--legislator", help="step through the search for this legislator's point")
    @argument("--explore", action="store_true", help="open the map in the explorer instead")
    @argument("--html", metavar="FILE", help="also write the widget as a page that needs no kernel")
    @no_var_expand
    @line_magic
    def step(self, line: str) -> Any:
        """Open the widget that steps through a result's method.

        For example: ``%step fit``, ``%step fit --legislator "MCCAIN (R AZ)"``, or
        ``%step fit --explore --html map.html``.
        """
        from .. import widgets

        given = _parse(self.step, line)
        with _short_errors():
            fit = self._value(given.fit)
            name = "explorer" if given.explore else ability(fit, "%step", "widget")
            if name == "bootstrap" and not _can_be_resampled(fit):
                name = "explorer"
            if given.rollcall is not None and given.legislator is not None:
                raise DataError("Give either --rollcall or --legislator, not both.")
            chosen = {}
            for dim, search in ("rollcall", "cutting_plane"), ("legislator", "alpha_limits"):
                if (text := getattr(given, dim)) is not None:
                    chosen[dim] = _label(fit, dim, text)
                    if name != "explorer":
                        # Those two widgets need a flat map; the whole chamber's takes any.
                        name = search if fit.sizes.get("dimension") == 2 else "unfolding"
            widget = getattr(widgets, name)(fit, **chosen)
            if given.html is not None:
                print(f"Wrote {widget.save_html(_unquoted(given.html))}")
            return widget

    def _value(self, words: list[str]) -> Any:
        expression = " ".join(words)
        try:
            return self.shell.ev(expression)
        except (NameError, SyntaxError) as error:
            raise DataError(
                f"Cannot read '{expression}': {error}. Run the cell that defines it first."
            ) from None


def _can_be_resampled(fit: xr.Dataset) -> bool:
    """Say whether a fit has rows to draw. A plain matrix of dissimilarities has none."""
    try:
        if resample := model_of(fit).resample:
            resample(fit)
    except DataError:
        return False
    return True


def _parse(magic: Any, line: str) -> Namespace:
    """Split the line ourselves. On Windows, IPython would drop the quotes of an expression."""
    words = WORD.findall(line)
    for word in words:
        if word[0] in "\"'" and word[0] not in word[1:]:
            raise MagicError(f"Cannot read the arguments: the quote in {word} is never closed.")
    return magic.parser.parse_args(words)


def _label(data: xr.Dataset | xr.DataArray, dim: str, text: str) -> Hashable:
    """Find the label that was typed, which may be a number."""
    text, labels = _unquoted(text), getattr(data, "indexes", {}).get(dim, ())
    return next((label for label in labels if str(label) == text), text)


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text
