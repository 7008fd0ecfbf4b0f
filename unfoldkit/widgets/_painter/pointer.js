// What the mouse, a finger and the keyboard do in a panel: point, click, drag, pan and zoom.

import { clamp, html } from "./dom.js";

/** @import { Host, Point, Target } from "./scene" */
/** @import { Plot } from "./plot.js" */

const MOUSE_REACH = 9;
const FINGER_REACH = 20;
// A press that moves fewer pixels than this is a click.
const SLACK = 4;
const KEY_PIXELS = 6;
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * @param {Plot} plot
 * @param {Host} host
 */
export function listenToPointer(plot, host) {
  const { body } = plot;
  /** @type {{target: Target | null, start: Point, last: Point, grip: Point, moved: boolean} | null} */
  let press = null;
  /** @type {(event: {clientX: number, clientY: number}) => Point} */
  const pixelAt = ({ clientX, clientY }) => {
    const [left, top] = plot.corner();
    return [clientX - left, clientY - top];
  };
  /** @type {(target: Target | null) => boolean} */
  const draggable = (target) => Boolean(target?.set.drag);
  /** @type {(pixel: Point, grip: Point) => Point} */
  const dragged = ([x, y], grip) =>
    plot.toData([clamp(x + grip[0], 0, plot.size[0]), clamp(y + grip[1], 0, plot.size[1])]);
  /** @type {(event: PointerEvent) => Target | null} */
  const hover = (event) => {
    const target = plot.nearest(
      pixelAt(event),
      event.pointerType === "touch" ? FINGER_REACH : MOUSE_REACH,
    );
    const cursor = host.clickable(target) ? "pointer" : "";
    body.style.cursor = draggable(target) ? "grab" : cursor;
    host.point(target, [event.clientX, event.clientY]);
    return target;
  };

  body.addEventListener("pointerdown", (event) => {
    if (event.button || event.target instanceof HTMLButtonElement) return;
    const start = pixelAt(event);
    const target = hover(event);
    const isPoint = target && "kind" in target.set && target.set.kind === "points";
    const [x, y] = isPoint ? plot.pixelOf(target) : start;
    press = { target, start, last: start, grip: [x - start[0], y - start[1]], moved: false };
    body.setPointerCapture(event.pointerId);
  });
  body.addEventListener("pointermove", (event) => {
    if (!press) return void hover(event);
    const pixel = pixelAt(event);
    if (!press.moved && Math.hypot(pixel[0] - press.start[0], pixel[1] - press.start[1]) < SLACK)
      return;
    if (!press.moved) host.point(null);
    if (press.target && draggable(press.target)) {
      host.drag(press.target, dragged(pixel, press.grip), false);
    } else if (plot.panel.zoom) {
      plot.zoom(1, pixel, [pixel[0] - press.last[0], pixel[1] - press.last[1]]);
    }
    [press.moved, press.last] = [true, pixel];
  });
  /** @type {(event: PointerEvent) => void} */
  const release = (event) => {
    if (press?.target && press.moved && draggable(press.target)) {
      host.drag(press.target, dragged(press.last, press.grip), true);
    } else if (press?.target && !press.moved && event.type === "pointerup") {
      host.click(press.target, plot.toData(press.start));
    }
    press = null;
  };
  body.addEventListener("pointerup", release);
  body.addEventListener("pointercancel", release);
  body.addEventListener(
    "pointerleave",
    (event) => event.pointerType === "touch" || host.point(null),
  );
  // A finger scrolls the page, unless it holds a mark or pans a map that is zoomed in.
  const hold = (/** @type {Event} */ event) => {
    if (press && (draggable(press.target) || plot.view.zoom > 1)) event.preventDefault();
  };
  body.addEventListener("touchmove", hold, { passive: false });
  if (plot.panel.zoom) listenToZoom(plot, pixelAt);
}

/**
 * @param {Plot} plot
 * @param {(event: MouseEvent) => Point} pixelAt
 */
function listenToZoom(plot, pixelAt) {
  /** @type {[string, string, number][]} */
  const kinds = [
    ["Zoom in", "+", 1.6],
    ["Zoom out", "−", 1 / 1.6],
    ["Show all", "⤢", 0],
  ];
  const buttons = kinds.map(([name, sign, factor]) => {
    const button = html("button", { type: "button", "aria-label": name, title: name }, sign);
    button.addEventListener("click", () => plot.zoom(factor));
    return button;
  });
  plot.element.append(html("div", { class: "uk-zoom" }, ...buttons));
  plot.body.addEventListener("dblclick", (event) => plot.zoom(2, pixelAt(event)));
  // The wheel is the page's until the map has been clicked. A pinch arrives with Ctrl held.
  const wheel = (/** @type {WheelEvent} */ event) => {
    if (!event.ctrlKey && !event.metaKey && !plot.body.matches(":focus")) return;
    event.preventDefault();
    plot.zoom(Math.exp(-clamp(event.deltaY, -40, 40) / 120), pixelAt(event));
  };
  plot.body.addEventListener("wheel", wheel, { passive: false });
}

/**
 * @param {Plot} plot
 * @param {Host} host
 */
export function listenToKeys(plot, host) {
  /** @type {Target | undefined} */
  let current;
  /** @type {Point | null} */
  let carried = null;
  /** @type {Point} */
  let dropped = [NaN, NaN];
  const drop = () => {
    if (!current || !carried) return;
    host.drag(current, plot.toData((dropped = carried)), true);
    carried = null;
  };
  plot.body.addEventListener("keydown", (event) => {
    const way = ARROWS[event.key];
    const zoom = plot.panel.zoom && { "+": 1.6, "=": 1.6, "-": 1 / 1.6 }[event.key];
    if (zoom) {
      plot.zoom(zoom, current && plot.pixelOf(current));
    } else if (way && event.shiftKey) {
      if (!current?.set.drag) return;
      // A mark that snaps back is taken up where it was dropped, or single presses would not move it.
      const own = plot.pixelOf(current);
      const snapped = Math.hypot(own[0] - dropped[0], own[1] - dropped[1]) < FINGER_REACH;
      const [x, y] = carried ?? (snapped ? dropped : own);
      carried = [x + KEY_PIXELS * way[0], y + KEY_PIXELS * way[1]];
      host.point(null);
      host.drag(current, plot.toData(carried), false);
    } else if (way) {
      // The topmost marks, which are the handles, come first.
      const all = plot.targets().reverse();
      const place = all.findIndex(
        ({ set, index }) => set.id === current?.set.id && index === current.index,
      );
      current = all.at(place < 0 ? 0 : (place + way[0] + way[1]) % all.length);
      dropped = [NaN, NaN];
      if (!current) return;
      const [[left, top], [x, y]] = [plot.corner(), plot.pixelOf(current)];
      host.point(current, [left + x, top + y], true);
    } else if (current && (event.key === "Enter" || event.key === " ")) {
      host.click(current, plot.toData(plot.pixelOf(current)));
    } else if (event.key === "Escape") {
      host.point(null);
    } else return;
    event.preventDefault();
    event.stopPropagation();
  });
  plot.body.addEventListener("keyup", (event) => event.key === "Shift" && drop());
  plot.body.addEventListener("blur", () => {
    drop();
    host.point(null);
  });
}
