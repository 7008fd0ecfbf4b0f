"""The base of every step-through: it supplies the browser with scenes, and answers its gestures.

The browser holds the *film*, which is every step's scene, so it steps and plays alone. It also
holds what is true *now*: where the controls stand, what the student holds, and the scene on show if
the film lacks it. It evaluates a drag alone, by the scene's `Hand`, and reports when the drag ends.
"""

import base64
import functools
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import ipywidgets
import traitlets
import xarray as xr
from IPython import get_ipython

from .._core.errors import DataError, check_whole
from ..data._storing.atomic import replacing
from . import _page
from ._controls import describe, move_slider, operate, setting
from ._scene import Scene
from ._still import WIDTH, Still, as_png, with_palette
from ._widget import Widget

# Where patches are very many, each may be a function that makes it.
Patches = Mapping[str, Scene | Callable[[], Scene]]


class Stepper(Widget):
    """Steps through an algorithm.

    A subclass makes each step's scene in `_scene`, and calls `_restart` whenever it has a new
    trace. It answers in `_on_name` a ``click="name"`` that is no move of the scene's hand.

    Attributes
    ----------
    step : int
        The step on show, from 0. Set it to move; −1 is the last.
    n_steps : int
        How many steps there are.
    trace : xarray.Dataset
        The numbers behind the pictures.
    caption : str
        The sentences that explain this step.
    controls : dict
        The widget's own controls by name. Set one's ``value`` to move it from code.
    predict_first : bool
        Whether each step stays hidden until the student has guessed what it will show.
    """

    _esm = _page.script()
    step = traitlets.Any(0).tag(sync=True)
    predict_first = traitlets.Bool(False).tag(sync=True)
    n_steps = traitlets.Integer(1, read_only=True)
    caption = traitlets.Unicode("", read_only=True)
    _setup = traitlets.Bytes().tag(sync=True)
    _film = traitlets.Bytes().tag(sync=True)
    _now = traitlets.Bytes().tag(sync=True)
    trace: xr.Dataset

    # What can be done by hand anywhere, and what more with a kernel.
    _hint, _kernel_hint = "Point at a mark, or tap it, to see what it is.", ""
    # The sliders that are moves of the hand, and the button that lets go. They need no kernel.
    _handled: tuple[str, ...] = ()
    # The patch that leaves one panel, while the control "charts" is off.
    _one_panel: Scene | None = None
    # The controls that patches answer, so that they work in a saved page too.
    _patched: tuple[str, ...] = ()
    # Menus of which only one has a choice at a time, and whether a search box looks through them.
    _rivals: tuple[str, ...] = ()
    _search = False

    def __init__(self, name: str, controls: dict[str, ipywidgets.Widget]) -> None:
        super().__init__()
        self.controls, self._name = controls, name
        self._quiet = self._watched = self._dragging = False
        # Each trace is an edition. The subject changes with it, unless the hand asked for it.
        self._edition, self._subject, self._filmed, self._same_subject = 0, 0, -1, False
        # The values that the student has changed at this step. The next step forgets them.
        self._by_hand: dict[str, Any] | None = None
        described = [
            describe(control)
            | {"name": key, "patched": key in self._patched, "handled": key in self._handled}
            for key, control in controls.items()
        ]
        hints = {"hint": self._hint, "kernel_hint": self._kernel_hint}
        setup = {"title": self._title, "controls": described, **hints}
        self._setup = _page.pack(setup | {"rivals": self._rivals, "search": self._search})
        self.on_msg(self._receive)
        for key in set(self._handled) - {"reset"}:
            self._when_changed(key, functools.partial(self._slide, key))
        if "charts" in controls:
            self._when_changed("charts", self._redraw)

    def save_gif(
        self,
        path: str | os.PathLike[str],
        *,
        steps: Iterable[int] | None = None,
        seconds: float = 1.5,
    ) -> Path:
        """Write the steps, each with its sentence, as a looping GIF.

        Parameters
        ----------
        path : path
            A file name that ends in ``.gif``.
        steps : list of int, optional
            Which steps to show. By default, all.
        seconds : float, default 1.5
            How long each step shows. The last shows for twice as long.

        Returns
        -------
        pathlib.Path

        Examples
        --------
        >>> import pathlib, tempfile
        >>> import unfoldkit as uk
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     uk.widgets.alpha_limits().save_gif(pathlib.Path(folder, "walk.gif")).exists()
        True
        """
        target = Path(path).expanduser()
        if target.suffix.lower() != ".gif" or not target.parent.is_dir():
            raise DataError(f"Cannot write '{path}'. Name a .gif file in a folder that exists.")
        if not 0.02 <= seconds <= 60:
            raise DataError(f"seconds must be from 0.02 to 60, not {seconds!r}.")
        chosen = [self._known(step) for step in (range(self.n_steps) if steps is None else steps)]
        if not chosen:
            raise DataError("steps is empty. List the steps to show, or leave it out.")
        still = Still()
        frames = [with_palette(still.draw(self._shown(step))) for step in chosen]
        times = [1000 * seconds] * (len(frames) - 1) + [2000 * seconds]
        duration = times if len(frames) > 1 else times[0]
        with replacing(target) as scratch:
            frames[0].save(
                scratch, save_all=True, append_images=frames[1:], duration=duration, loop=0
            )
        return target

    def _as_page(self) -> str:
        now = self._state(None, self._all_patches())
        film = self._whole_film(self._scene_for_page)
        packed = {"_setup": self._setup, "_film": film, "_now": now}
        state: dict[str, Any] = {name: _page.tighter(part) for name, part in packed.items()}
        state |= {"step": self.step, "predict_first": self.predict_first}
        return _page.page(self._title, self.caption, state)

    def _scene(self, step: int) -> Scene:
        """Return a step as the algorithm took it."""
        raise NotImplementedError

    def _scene_for_page(self, step: int) -> Scene:
        """Return a step for a saved page, which should stay small."""
        return self._scene(step)

    def _hold(self, held: dict[str, Any]) -> None:
        """Take the values that the student has changed. A subclass may search again from them."""
        self._by_hand = held
        self._redraw()

    def _invite(self) -> None:
        """Open a single panel on what the student can move, and not on the algorithm's step."""
        if not self.controls["charts"].value and (hand := self._scene(self.step).hand):
            self._hold(dict(hand.start))

    def _slide(self, name: str) -> None:
        if hand := self._scene(self.step).hand:
            self._hold(hand.moved(self._by_hand, name, (self.controls[name].value, 0)))

    def _patches(self) -> dict[str, Scene]:
        """Return the patches that every step shares, as far as the controls now need them."""
        return {"charts=0": self._one_panel, "charts=1": Scene()} if self._one_panel else {}

    def _all_patches(self) -> Patches:
        """Return all such patches that a saved page may need."""
        return self._patches()

    def _follow_step(self) -> None:
        """Move the controls that show something about the step."""

    def _restart(self, trace: xr.Dataset, n_steps: int, step: int = 0) -> None:
        """Show a new trace."""
        self.trace, self._by_hand = trace, None
        self._edition += 1
        self._subject += not self._same_subject
        with self.hold_sync():
            with self._quietly():
                self.set_trait("n_steps", n_steps)
                self.step = min(step, n_steps - 1)
            self._redraw()
        self._send_film()

    def _redraw(self, problem: str = "") -> None:
        """Show the current step again, or a problem in the place of its caption."""
        scene, patches = self._scene(self.step), self._patches()
        held = self._by_hand = None if problem else self._by_hand
        with self._quietly():
            sliders = scene.hand.fill(scene.hand.sliders, held) if scene.hand else {}
            for name, slider in sliders.items():
                move_slider(self.controls[name], slider["value"], slider["min"], slider["max"])
            self._follow_step()
        self.set_trait("caption", problem or self._with_patches(scene, patches, held).caption)
        in_film = self._filmed == self._edition and not problem
        scene = replace(scene, caption=problem or scene.caption)
        self._now = self._state(None if in_film else scene, patches)

    def _shown(self, step: int | None = None) -> Scene:
        """Return a step as the browser shows it."""
        step = self.step if step is None else step
        held = self._by_hand if step == self.step else None
        return self._with_patches(self._scene(step), self._patches(), held)

    def _with_patches(
        self, scene: Scene, shared: dict[str, Scene], held: dict[str, Any] | None
    ) -> Scene:
        own = scene.hand.fill(scene.hand.patch, held) if scene.hand and held else Scene()
        chosen = [f"{name}={setting(self.controls[name])['value']}" for name in self._patched]
        found = [one.get(key) for one in (shared | scene.patches, own.patches) for key in chosen]
        for patch in own, *found:
            scene = scene.patched(patch) if patch and patch.step in (None, scene.step) else scene
        return scene

    def _state(self, scene: Scene | None, patches: Patches) -> bytes:
        settings = {name: setting(control) for name, control in self.controls.items()}
        state = {"edition": self._edition, "step": self.step, "count": self.n_steps}
        state |= {"subject": self._subject, "held": self._by_hand}
        return _page.pack(state | {"scene": scene, "patches": patches, "settings": settings})

    def _whole_film(self, scene: Callable[[int], Scene]) -> bytes:
        scenes = [scene(step) for step in range(self.n_steps)]
        return _page.pack({"edition": self._edition, "scenes": scenes})

    def _send_film(self) -> None:
        """Bring the browser's film up to date, unless there is no browser or a drag goes on."""
        if self._watched and not self._dragging and self._filmed != self._edition:
            self._film, self._filmed = self._whole_film(self._scene), self._edition

    def _receive(self, _: object, message: dict[str, Any], buffers: object = None) -> None:
        """Answer the browser. It sends nothing more until it hears back, so no backlog builds."""
        self._watched, self._dragging = True, not message.get("done", True)
        try:
            with self._showing_problems():
                if "control" in message:
                    operate(self.controls[message["control"]], message["value"])
                elif "click" in message:
                    getattr(self, f"_on_{message['click']}")(message["mark"])
                # A late report may be about another roll call or person than the one now chosen.
                elif message.get("of") == [self._subject, self.step]:
                    self._same_subject = True
                    self._hold(message["held"])
            self._send_film()
        finally:
            self._dragging = self._same_subject = False
            self.send({"answered": message.get("id")})

    def _when_changed(self, name: str, react: Callable[[], None]) -> None:
        """React to a control, whether the browser or code has moved it."""

        def changed(_: object) -> None:
            if not self._quiet:
                with self._showing_problems():
                    react()

        if isinstance(control := self.controls[name], ipywidgets.Button):
            control.on_click(changed)
        else:
            control.observe(changed, "value")

    def _clear_rivals(self, name: str) -> None:
        """Make the rival menus choose nobody, if this one has a choice."""
        with self._quietly():
            for rival in self._rivals if self.controls[name].index else ():
                if rival != name:
                    self.controls[rival].index = 0

    @contextmanager
    def _showing_problems(self) -> Iterator[None]:
        """Jupyter hides a callback's errors, so the caption shows them."""
        try:
            yield
        except DataError as error:
            self._redraw(str(error))

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """Move controls or the step in this block without any reaction."""
        before, self._quiet = self._quiet, True
        try:
            yield
        finally:
            self._quiet = before

    @traitlets.validate("step")
    def _check_step(self, proposal: Any) -> int:
        return self._known(proposal["value"])

    def _known(self, step: object) -> int:
        return check_whole("step", step, -self.n_steps, self.n_steps - 1) % self.n_steps

    @traitlets.observe("step")
    def _stepped(self, _: object) -> None:
        if not self._quiet:
            self._by_hand = None
            self._redraw()

    def _still(self) -> tuple[dict[str, Any], dict[str, Any]]:
        still = base64.b64encode(as_png(Still().draw(self._shown()))).decode()
        return {"image/png": still}, {"image/png": {"width": WIDTH}}

    def _going_live(self) -> None:
        self._watched = True
        _after_this_cell(self._send_film)


def _after_this_cell(act: Callable[[], None]) -> None:
    """Put something off until the cell's output has been sent. Outside a kernel, do it now."""
    shell = get_ipython()
    if not hasattr(shell, "kernel"):
        return act()

    def once() -> None:
        shell.events.unregister("post_execute", once)
        act()

    shell.events.register("post_execute", once)
