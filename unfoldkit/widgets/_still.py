"""Draw a scene with matplotlib, for saved notebooks and GIFs. Lengths here are pixels."""

import io
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from PIL import Image

from .._core.types import Array
from ..plot._style import INK, literal
from ._scene import Marks, Panel, Scene, Table, joined, xy
from ._words import number, short

WIDTH, HEIGHT, DPI = 900, 540, 100
PICTURE, TITLE, ROW, LETTER = 420, 22, 18, 6.4
CAPTION_LETTERS, CAPTION_LINES, MOST_LABELS = 128, 5, 40
POINTS = 72 / DPI
# The user's own style could put white text on this figure's white ground.
STYLE: list[Any] = ["default", {"font.size": 8.5, "axes.edgecolor": "0.6", "text.color": INK}]
ALIGN = {"start": "left", "middle": "center", "end": "right"}


class Still:
    """A figure that pyplot knows nothing of. Its axes are drawn again only when they change."""

    def __init__(self) -> None:
        self._figure = Figure((WIDTH / DPI, HEIGHT / DPI), DPI, facecolor="white")
        self._canvas = FigureCanvasAgg(self._figure)
        self._frames: object = None

    def draw(self, scene: Scene) -> Image.Image:
        """Return a picture of a scene, with its legend and caption."""
        boxes = _boxes(scene)
        with matplotlib.style.context(STYLE), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # the browser has fonts that this lacks
            self._draw_frames(scene, boxes)
            self._taken: list[Array] = []
            for marks in scene.marks:
                if (ax := self._axes.get(marks.panel)) is not None and not marks.handle:
                    self._draw_marks(ax, marks, scene)
            for panel in scene.panels:
                left, top, width, _ = box = boxes[panel.id]
                title = short(panel.title, int(width / (LETTER + 0.9)))
                self._write(left + 6, top - 12, title, weight="bold")
                if isinstance(panel, Table):
                    self._draw_table(panel, box)
            self._draw_legend(scene)
            caption = literal(scene.caption, CAPTION_LETTERS, CAPTION_LINES)
            self._put(Text(8, HEIGHT - PICTURE - 34, caption, va="top", size=9, linespacing=1.3))
        return Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")

    def _draw_frames(self, scene: Scene, boxes: dict[str, Array]) -> None:
        panels = [panel for panel in scene.panels if isinstance(panel, Panel)]
        frames = [vars(panel) | {"title": ""} for panel in panels]
        if frames != self._frames:
            self._figure.clear()
            self._axes = {panel.id: _axes(self._figure, panel, boxes[panel.id]) for panel in panels}
            self._canvas.draw()
            self._frames, self._ground = frames, self._canvas.copy_from_bbox(self._figure.bbox)
        self._canvas.restore_region(self._ground)

    def _put(self, artist: Artist, ax: Axes | None = None) -> None:
        """Draw at once: in the units of `ax` and within it, or else in pixels."""
        artist.set_figure(self._figure)
        if ax is not None:
            artist.set(transform=ax.transData, clip_box=ax.bbox)
        artist.draw(self._canvas.get_renderer())

    def _write(self, x: float, y: float, text: str, **look: Any) -> None:
        self._put(Text(x, y, literal(text), va="center", **look))

    def _draw_marks(self, ax: Axes, marks: Marks, scene: Scene) -> None:
        if marks.x is None or marks.y is None:
            return
        start = xy(marks.x, marks.y)
        if marks.kind == "path":
            if not marks.only_lit and marks.show is not False:
                self._draw_path(ax, marks, start)
            return
        end = start if marks.x2 is None or marks.y2 is None else xy(marks.x2, marks.y2)
        lit = np.isin(_column(marks, "key", ""), scene.lit)
        show = _column(marks, "show", True) & np.isfinite(start + end).all(axis=1)
        show &= lit | (not marks.only_lit)
        for rows, (color, shape, size, opacity, dash) in _styles(marks, show):
            ink = to_rgba(color, opacity)
            if marks.kind == "points" and size:
                fill = 1 if marks.fill is None else marks.fill
                self._put(_dots(start[rows], color, shape, size, opacity, fill), ax)
            elif marks.kind == "boxes":
                (x, y), (x2, y2) = start[rows].T, end[rows].T
                corners = np.array([[x, y], [x2, y], [x2, y2], [x, y2]]).transpose(2, 0, 1)
                self._put(PolyCollection(list(corners), facecolors=ink, linewidths=0), ax)
            elif marks.arrow:
                for tail, head in zip(start[rows], end[rows], strict=True):
                    look: Any = {"mutation_scale": 11, "shrinkA": 0, "shrinkB": 0, "color": ink}
                    self._put(FancyArrowPatch(tail, head, arrowstyle="-|>", **look), ax)
            elif marks.kind == "lines":
                ends = list(np.stack([start[rows], end[rows]], axis=1))
                look = {"linewidths": size * POINTS, "linestyles": "--" if dash else "-"}
                self._put(LineCollection(ends, colors=ink, **look), ax)
        if marks.kind == "points" and not marks.only_lit:
            self._put(_dots(start[lit & show], INK, "o", 17, 1, 0), ax)
        if marks.label is not None:
            self._draw_labels(ax, marks, ax.transData.transform(start), show, lit)

    def _draw_path(self, ax: Axes, marks: Marks, corners: Array) -> None:
        color, size = marks.color or INK, 1.2 if marks.size is None else marks.size
        if marks.fill:
            pieces = np.split(corners, np.flatnonzero(np.isnan(corners).any(axis=1)))
            shapes = [piece[~np.isnan(piece).any(axis=1)] for piece in pieces]
            self._put(PolyCollection(shapes, facecolors=to_rgba(color, marks.fill), lw=0), ax)
        look: Any = {"lw": size * POINTS, "ls": "--" if marks.dash else "-", "alpha": marks.opacity}
        self._put(Line2D(*joined([corners]).T, color=color, **look), ax)

    def _draw_labels(self, ax: Axes, marks: Marks, at: Array, show: Array, lit: Array) -> None:
        """Write anchored labels where they stand, and the others where they cover nothing."""
        labels, colors = _column(marks, "label", ""), _column(marks, "color", INK)
        low, high = ax.bbox.get_points()
        rows = np.flatnonzero(show & (labels != "") & ((at >= low) & (at <= high)).all(axis=1))
        if marks.anchor:
            for row in rows:
                self._write(
                    at[row, 0], at[row, 1], labels[row], ha=ALIGN[marks.anchor], color=colors[row]
                )
            return
        self._taken += [np.r_[point, 3, 3] for point in at[show]]
        for row in rows if len(rows) <= MOST_LABELS else rows[lit[rows]]:
            half = np.array([LETTER * len(labels[row]) / 2 + 1, 6])
            ways = np.array([(0, 1), (1, 0), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
            places, taken = at[row] + ways * (half + 7), np.array(self._taken)
            clash = (np.abs(places[:, None] - taken[:, :2]) < half + taken[:, 2:]).all(axis=2)
            free = ~clash.any(axis=1) & ((places - half > low) & (places + half < high)).all(axis=1)
            if free.any() or lit[row]:
                x, y = places[free.argmax()]
                self._taken.append(np.r_[x, y, half])
                self._write(x, y, labels[row], ha="center")

    def _draw_table(self, table: Table, box: Array) -> None:
        left, top, width, height = box
        every = np.arange(len(table.columns[0])) if table.rows is None else table.rows
        room = int((height - TITLE) // ROW) - 1
        first = max(0, min(table.first, len(every) - room))
        edges = left + 6 + (width - 12) * np.r_[0, np.cumsum(table.widths)] / sum(table.widths)
        for place, (name, column) in enumerate(zip(table.header, table.columns, strict=True)):
            cells, numeric = column[every[first : first + room]], column.dtype.kind in "fi"
            if column.dtype.kind == "f":
                digits = table.digits[place]
                cells = np.array(["" if np.isnan(cell) else number(cell, digits) for cell in cells])
            letters = max(int((edges[place + 1] - edges[place]) / (LETTER - 0.4)), 2)
            x = edges[place + 1] if numeric else edges[place] + 6 * bool(place)
            for row, cell in enumerate([name, *cells]):
                look: Any = {"ha": "right" if numeric else "left", "color": INK if row else "0.4"}
                self._write(
                    x, top - TITLE - ROW * (row + 0.5), short(cell, letters), size=8, **look
                )

    def _draw_legend(self, scene: Scene) -> None:
        x, y = 16.0, HEIGHT - PICTURE - 16
        for entry in scene.legend or ():
            if entry.shape in ("-", "--"):
                self._put(Line2D([x - 8, x + 8], [y, y], color=entry.color, ls=entry.shape))
            else:
                self._put(_dots(xy(x, y), entry.color, entry.shape, 8, 1, entry.fill))
            self._write(x + 12, y, entry.label)
            x += 38 + (LETTER - 0.3) * len(entry.label)


def _boxes(scene: Scene) -> dict[str, Array]:
    """Return each panel's left, top, width and height."""
    boxes, alone = {}, all(panel.place[0] == 0 for panel in scene.panels)
    breadth = next(panel.breadth for panel in scene.panels if isinstance(panel, Panel))
    divide = WIDTH if alone else round(WIDTH * breadth / (1 + breadth))
    for column, width in enumerate((divide, WIDTH - divide)):
        panels = sorted((p for p in scene.panels if p.place[0] == column), key=lambda p: p.place)
        top, total = HEIGHT - 2.0, sum(panel.place[2] for panel in panels)
        for panel in panels:
            height = PICTURE * panel.place[2] / total
            boxes[panel.id] = np.array([column * divide, top, width, height])
            top -= height
    return boxes


def _axes(figure: Figure, panel: Panel, box: Array) -> Axes:
    left, top, width, height = box
    below = 4 + 17 * (panel.x_ticks != "none") + 16 * bool(panel.x_label)
    size = np.array([width - panel.gutter - 16, height - TITLE - below])
    corner = left + panel.gutter + 6, top - height + below
    ax = figure.add_axes(tuple(np.r_[corner, size] / [WIDTH, HEIGHT, WIDTH, HEIGHT]))
    limits = np.array([panel.x, panel.y], float)
    if panel.equal:
        half = size * (np.ptp(limits, axis=1) / size).max() / 2
        limits = limits.mean(axis=1, keepdims=True) + half[:, None] * [-1, 1]
    ax.set(xlim=limits[0], ylim=limits[1])
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(length=3, pad=2, labelsize=8, color="0.6")
    sides = (ax.xaxis, panel.x_ticks, panel.x_label), (ax.yaxis, panel.y_ticks, panel.y_label)
    for (axis, ticks, label), length in zip(sides, size, strict=True):
        axis.set_label_text(literal(label))
        axis.labelpad = 1
        if ticks in ("auto", "whole"):
            look: Any = {"integer": ticks == "whole", "steps": [1, 2, 5, 10]}
            axis.set_major_locator(MaxNLocator(int(np.clip(length / 30, 3, 7)), **look))
        else:
            named: Any = [] if ticks == "none" else ticks
            axis.set_ticks([at for at, _ in named], [literal(text) for _, text in named])
    return ax


def _column(marks: Marks, name: str, default: object) -> Array:
    value = getattr(marks, name)
    return np.broadcast_to(default if value is None else value, np.shape(marks.x))  # type: ignore[arg-type]


def _styles(marks: Marks, show: Array) -> Iterator[tuple[list[int], tuple[Any, ...]]]:
    """Group the marks that look alike."""
    size = 7 if marks.kind == "points" else 1.2
    defaults = {"color": INK, "shape": "o", "size": size, "opacity": 1, "dash": False}
    looks = list(zip(*(_column(marks, *pair).tolist() for pair in defaults.items()), strict=True))
    groups: dict[tuple[Any, ...], list[int]] = {}
    for row in np.flatnonzero(show).tolist():
        groups.setdefault(looks[row], []).append(row)
    return ((rows, look) for look, rows in groups.items())


def _dots(at: Array, color: str, shape: str, size: float, opacity: float, fill: float) -> Line2D:
    edge = 0.9 if fill < 1 or shape == "|" else 0
    look: Any = {"mfc": to_rgba(color, opacity * fill), "mec": to_rgba(color, opacity), "mew": edge}
    return Line2D(
        *at.T, ls="", marker=shape, ms=size * POINTS * (1.4 if shape == "*" else 1), **look
    )


def as_png(picture: Image.Image) -> bytes:
    """Encode a picture, small enough to keep in a notebook."""
    file = io.BytesIO()
    with_palette(picture).save(file, "png")
    return file.getvalue()


def with_palette(picture: Image.Image) -> Image.Image:
    """Reduce a picture to few colours, keeping white as white."""
    reduced = picture.quantize(48, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    palette = np.array(reduced.getpalette())
    colors = palette.reshape(-1, 3)
    colors[(colors > 245).all(axis=1)] = 255
    reduced.putpalette(palette.tolist())
    return reduced
