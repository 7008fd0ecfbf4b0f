"""What every widget that runs in the browser can do: save itself as a page, or leave one behind."""

import os
from pathlib import Path
from typing import Any

import anywidget

from .._core.errors import DataError
from ..data._storing.atomic import replacing
from . import _keepsake, _page

STATIC = "UNFOLDKIT_STATIC_WIDGETS"


class Widget(anywidget.AnyWidget):
    """A widget that also works as a page of its own, which a subclass makes in `_as_page`."""

    _css = _page.style()
    _name = _title = ""

    def save_html(self, path: str | os.PathLike[str]) -> Path:
        """Write the widget as one file, which works offline and with no kernel.

        The page opens at the step or the problem on show. Controls that would run a search again
        are left out.

        Parameters
        ----------
        path : path
            A file name that ends in ``.html``.

        Returns
        -------
        pathlib.Path

        Examples
        --------
        >>> import pathlib, tempfile
        >>> import unfoldkit as uk
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     uk.widgets.alpha_limits().save_html(pathlib.Path(folder, "walk.html")).exists()
        True
        """
        target = Path(path).expanduser()
        if target.suffix.lower() not in (".html", ".htm") or not target.parent.is_dir():
            raise DataError(f"Cannot write '{path}'. Name a .html file in a folder that exists.")
        with replacing(target) as scratch:
            scratch.write_text(self._as_page(), "utf-8")
        return target

    def _as_page(self) -> str:
        """Return the page that `save_html` writes.

        In an iframe it posts ``{unfoldkit: "height", height: pixels}`` to its parent.
        """
        raise NotImplementedError

    def _still(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return the data and metadata for viewers that cannot run a widget."""
        raise NotImplementedError

    def _going_live(self) -> None:
        """Get ready for a browser that is about to show the widget."""

    def _copy(self) -> str:
        """Return the HTML that stands for the widget in a notebook whose kernel has gone."""
        return _page.framed(self._title, self._as_page())

    def _ipython_display_(self) -> None:
        _keepsake.show(self, self._copy)

    def __repr__(self) -> str:
        return f"<unfoldkit.widgets.{self._name}>"

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, Any], dict[str, Any]]:
        """Offer the still, with the live widget or, for a site, with the whole page."""
        data, metadata = self._still()
        if os.environ.get(STATIC) == "1":
            live: Any = {"text/html": _page.framed(self._title, self._as_page())}, {}
        else:
            self._going_live()
            live = super()._repr_mimebundle_()
        return data | live[0] | {"text/plain": repr(self)}, live[1] | metadata
