// Sliders that choose among pictures of a figure, which unfoldkit/widgets/_frames.py has drawn.

import { html, write } from "./dom.js";
import { unpack } from "./unpack.js";

/** @import { Model } from "./scene" */
/**
 * @typedef {object} Frames
 * @property {{name: string, values: string[], start: number}[]} sliders
 * @property {string[]} lines The lines of SVG of which the frames are made.
 * @property {[number[], string][]} frames Lines and words. The last slider varies fastest.
 * @property {boolean} thinned
 */

/** @param {{model: Model, el: HTMLElement}} context */
export async function render({ model, el }) {
  /** @type {Frames} */
  const { sliders, lines, frames, thinned } = await unpack(model.get("_frames"));
  const picture = html("img", { style: "max-width: 100%; align-self: start" });
  const spoken = html("div", { class: "uk-spoken", role: "status" });
  const rows = sliders.map(({ name, values, start }) => {
    const style = "flex: 1; width: auto; min-width: 0; height: 32px";
    const range = html("input", { type: "range", max: values.length - 1, value: start, style });
    range.ariaLabel = name;
    range.addEventListener("input", () => draw());
    const readout = html("span", { "aria-hidden": "true", style: "min-width: 3em" });
    const label = html("span", { style: "min-width: 5.5em" }, name);
    const row = html("label", { style: "width: 30em" }, label, range, readout);
    return { values, range, readout, row };
  });

  function draw() {
    let place = 0;
    for (const { values, range, readout } of rows) {
      place = place * values.length + range.valueAsNumber;
      write(readout, (range.ariaValueText = values[range.valueAsNumber]));
    }
    const [parts, words] = frames[place];
    const drawing = parts.map((part) => lines[part]).join("\n");
    picture.src = `data:image/svg+xml,${encodeURIComponent(drawing)}`;
    write(spoken, (picture.alt = words));
  }

  const root = html("div", { class: "unfoldkit-widget" }, ...rows.map(({ row }) => row));
  root.append(picture, spoken);
  if (thinned) root.append(html("i", {}, "In the notebook, the sliders move in finer steps."));
  el.append(root);
  draw();
}
