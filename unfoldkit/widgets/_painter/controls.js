// Menus, sliders, switches and buttons, and a box that searches the menus.

import { clamp, fill, format, html, write } from "./dom.js";

/** @import { Control, Setting, Setup } from "./scene" */
/** @typedef {(name: string, value: number, done: boolean) => void} Report */

const MENU_LETTERS = 80;
const MOST_FOUND = 30;

/** @type {(text: string) => string} */
const brief = (text) => (text.length > MENU_LETTERS ? `${text.slice(0, MENU_LETTERS - 1)}…` : text);

/** @type {(text: string) => string} */
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** @type {(text: string) => string[]} */
const wordsOf = (text) => plain(text).match(/[\p{L}\p{N}]+/gu) ?? [];

/** Build one control. Without a kernel, a menu that needs it only says what was chosen.
 * @param {Control} control
 * @param {boolean} works
 * @param {Report} report
 * @returns {{element: HTMLElement, show: (setting: Setting) => void}}
 */
function build({ name, kind, label, options = [] }, works, report) {
  if (!works) {
    const element = html("span", { class: "uk-fixed" });
    return {
      element,
      show({ value }) {
        element.hidden = kind !== "menu" || options[value].startsWith("(");
        write(element, `${label}: ${brief(options[value] ?? "")}`);
      },
    };
  }
  if (kind === "button") {
    const element = html("button", { type: "button" }, label);
    element.addEventListener("click", () => report(name, 0, true));
    return { element, show: ({ disabled }) => (element.disabled = Boolean(disabled)) };
  }
  if (kind === "menu") {
    const menu = html("select", { "aria-label": label });
    for (const text of options) menu.append(html("option", {}, brief(text)));
    menu.addEventListener("change", () => report(name, menu.selectedIndex, true));
    const element = html("label", {}, label, menu);
    element.hidden = options.length < 2;
    return { element, show: ({ value }) => (menu.selectedIndex = value) };
  }
  if (kind === "switch") {
    const box = html("input", { type: "checkbox" });
    box.addEventListener("change", () => report(name, Number(box.checked), true));
    return {
      element: html("label", {}, box, label),
      show: ({ value }) => (box.checked = Boolean(value)),
    };
  }
  const range = html("input", { type: "range", "aria-label": label });
  const readout = html("span", { class: "uk-readout", "aria-hidden": "true" });
  /** @type {(value: number) => void} */
  const read = (value) => write(readout, format(value, Number(range.step) >= 1 ? 0 : 2));
  for (const type of ["input", "change"]) {
    range.addEventListener(type, () => {
      read(range.valueAsNumber);
      report(name, range.valueAsNumber, type === "change");
    });
  }
  return {
    element: html("label", {}, label, range, readout),
    show({ value, min = 0, max = 1, step = 1 }) {
      // The ends lie on multiples of the step, so that the slider can come to rest on 0.
      const [low, high] = [
        Math.ceil(Math.min(min, value) / step - 1e-6),
        Math.floor(Math.max(max, value) / step + 1e-6),
      ];
      fill(range, { min: (low * step).toPrecision(10), max: (high * step).toPrecision(10), step });
      range.valueAsNumber = value;
      read(value);
    },
  };
}

/** Find entries of some menus by any of their words.
 * @param {Control[]} menus
 * @param {Report} report
 */
function searchBox(menus, report) {
  const id = `uk-found-${Math.random().toString(36).slice(2)}`;
  const input = html("input", { type: "search", placeholder: "Search", "aria-label": "Search" });
  fill(input, {
    role: "combobox",
    "aria-controls": id,
    "aria-expanded": "false",
    autocomplete: "off",
  });
  const list = html("div", { id, role: "listbox", class: "uk-found", hidden: "" });
  const entries = menus.flatMap(({ name, options = [] }) =>
    options
      .map((text, value) => ({ name, value, text, letters: plain(text), words: wordsOf(text) }))
      .slice(1),
  );
  let found = entries.slice(0, 0);
  let active = 0;
  const draw = (open = true) => {
    const rows = found.map(({ text }, k) => {
      const row = html(
        "div",
        { id: `${id}-${k}`, role: "option", "aria-selected": String(k === active) },
        text,
      );
      row.addEventListener("mousedown", () => choose(k));
      return row;
    });
    list.replaceChildren(...(rows.length ? rows : [html("div", {}, "Nothing matches.")]));
    list.hidden = !open || !input.value.trim();
    fill(input, {
      "aria-expanded": String(!list.hidden),
      "aria-activedescendant": `${id}-${active}`,
    });
    rows[active]?.scrollIntoView({ block: "nearest" });
  };
  /** @type {(k: number) => void} */
  const choose = (k) => {
    if (!found[k]) return;
    report(found[k].name, found[k].value, true);
    [input.value, found] = ["", []];
    draw(false);
  };
  input.addEventListener("input", () => {
    const typed = plain(input.value.trim());
    const words = wordsOf(typed);
    // An entry begins with its surname or number. That is enough, whatever else has been typed.
    const matches = entries.flatMap((entry) => {
      const named = words.includes(entry.words[0]);
      if (!named && !words.every((word) => entry.letters.includes(word))) return [];
      const whole = words.filter((word) => entry.words.includes(word)).length;
      const starts = entry.letters.startsWith(typed);
      return [{ ...entry, rank: 100 * Number(named) + 10 * Number(starts) + whole }];
    });
    matches.sort((a, b) => b.rank - a.rank);
    [found, active] = [words.length ? matches.slice(0, MOST_FOUND) : [], 0];
    draw();
  });
  input.addEventListener("keydown", (event) => {
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter") choose(active);
    if (!move) return;
    event.preventDefault();
    active = clamp(active + move, 0, found.length - 1);
    draw();
  });
  input.addEventListener("blur", () => draw(false));
  return html("div", { class: "uk-search" }, input, list);
}

/**
 * @param {Setup} setup
 * @param {boolean} live
 * @param {Report} report
 */
export function buildControls({ controls, rivals, search }, live, report) {
  /** @type {(control: Control) => boolean} */
  const works = ({ patched, handled }) => live || patched || handled;
  const built = new Map(controls.map((one) => [one.name, build(one, works(one), report)]));
  const element = html(
    "div",
    { class: "uk-controls" },
    ...[...built.values()].map((one) => one.element),
  );
  const searched = controls.filter(
    ({ name, patched }) => rivals.includes(name) && (live || patched),
  );
  const lacking = controls.filter((one) => !works(one)).map(({ label }) => label);
  const why = { class: "uk-fixed", title: lacking.join(", ") };
  if (lacking.length) element.append(html("i", why, "More controls need Python."));
  if (search) element.prepend(searchBox(searched, report));
  return {
    element,
    /** @type {(settings: Record<string, Setting>) => void} */
    show(settings) {
      for (const name in settings) built.get(name)?.show(settings[name]);
    },
  };
}
