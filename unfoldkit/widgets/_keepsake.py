"""Leave a copy of a widget in its notebook, which takes its place once the kernel has gone.

JupyterLab always prefers an output's live widget, and shows an error if that no longer exists. So
the copy is a second output, whose style sheet shows it only while the first holds no widget. A
viewer that drops the sheet, or keeps outputs apart, shows just the first output's still picture.
"""

import html
from collections.abc import Callable
from typing import Any

from IPython.display import display

from .._core.work import in_kernel

VIEW = "application/vnd.jupyter.widget-view+json"
# An output in JupyterLab and in nbconvert's page, or in the classic page that nbgrader uses.
OUTPUT = ":is(.jp-OutputArea-child, .output_area)"
LIVE = ":has(.unfoldkit-widget, .unfoldkit-sliders)"
STYLE = f"""
{OUTPUT}:not({LIVE}):has(+ {OUTPUT} .unfoldkit-keepsake),
{OUTPUT}{LIVE} + {OUTPUT}:has(.unfoldkit-keepsake) {{ display: none !important }}
{OUTPUT}:not({LIVE}) + {OUTPUT} .unfoldkit-keepsake {{ display: block !important }}
"""
NOTE = "This is a saved copy. Run the cell to bring back what needs Python."


def show(widget: Any, copy: Callable[[], str]) -> None:
    """Display a widget and then, if it is live in a notebook, the HTML that `copy` returns."""
    bundle = widget._repr_mimebundle_()
    data, metadata = bundle if isinstance(bundle, tuple) else (bundle, {})
    display(data, metadata=metadata, raw=True)
    if VIEW in data and in_kernel():
        kept = (
            f'<style>{STYLE}</style><div class="unfoldkit-keepsake" style="display:none">'
            f"{copy()}<p><em>{NOTE}</em></p></div>"
        )
        display({"text/html": kept}, metadata={"unfoldkit": "keepsake"}, raw=True)


def picture(png: str, words: str) -> str:
    """Return an image of a PNG, which is given in base64."""
    source = f"data:image/png;base64,{png}"
    return f'<img alt="{html.escape(words)}" style="max-width:100%" src="{source}">'
