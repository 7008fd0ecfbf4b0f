"""Widgets that step through the algorithms, one that explores any map, and one for practice.

Each but the last turns a step into a scene, which is plain data (``_scene``). The JavaScript in
``_painter`` draws scenes in the browser, and ``_still`` draws them with matplotlib. ``_stepper``
is their base, and ``_page`` packs scenes for the browser or for a page of their own.
"""

from ._alpha_limits import alpha_limits
from ._bootstrap import bootstrap
from ._cgm import cgm
from ._cutting_plane import cutting_plane
from ._explorer import explorer
from ._practice import practice
from ._sliders import sliders
from ._threshold import threshold
from ._unfolding import unfolding

__all__ = [
    "alpha_limits",
    "bootstrap",
    "cgm",
    "cutting_plane",
    "explorer",
    "practice",
    "sliders",
    "threshold",
    "unfolding",
]
