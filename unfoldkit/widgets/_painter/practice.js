// The practice widget: it asks for a problem's numbers one by one, and marks them.

import { format, html, write } from "./dom.js";
import { unpack } from "./unpack.js";

/** @import { Model } from "./scene" */
/**
 * These mirror unfoldkit/_practice/problem.py.
 * @typedef {{question: string, answer: number, tolerance: number, working: string,
 *   slips: [number, string][]}} Step
 * @typedef {{title: string, statement: string[], table: [string[], string[][]],
 *   steps: Step[]}} Problem
 * @typedef {{problems: Problem[], number: string, verdicts: Record<string, string>}} Stock
 */

/** The twin of `mark` in Python.
 * @param {Step} step
 * @param {string} typed
 * @param {Stock} stock
 * @returns {[boolean, string]}
 */
function mark(step, typed, { number, verdicts }) {
  const spaced = typed.trim().replace(/\s+/g, " ");
  const parts = spaced
    .replace(/[−–-] */g, "-")
    .replaceAll(",", ".")
    .match(number);
  const value = Number(parts?.[1]) / Number(parts?.[2] ?? 1);
  if (!Number.isFinite(value)) return [false, verdicts.unread];
  const near = (/** @type {number} */ other) => Math.abs(value - other) <= step.tolerance + 1e-9;
  if (near(step.answer)) return [true, verdicts.right];
  return [false, step.slips.find(([slip]) => near(slip))?.[1] ?? verdicts.wrong];
}

/**
 * @param {string} name
 * @param {() => void} act
 */
function button(name, act) {
  return Object.assign(html("button", { type: "button" }, name), { onclick: act });
}

class Worksheet {
  /**
   * @param {Model} model
   * @param {Stock} stock
   */
  constructor(model, stock) {
    this.model = model;
    this.stock = stock;
    this.steps = stock.problems[0].steps;
    this.solved = 0;

    this.title = html("b");
    this.givens = html("div", { class: "uk-givens" });
    this.done = html("ol", { class: "uk-done", "aria-label": "Your steps so far" });
    this.question = html("span", { "aria-live": "polite" });
    // A phone's numeric keyboard may have no minus sign, so this is a field for text.
    this.input = html("input", { type: "text", autocomplete: "off", spellcheck: "false" });
    this.input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault(); // or it would also press the button that takes the focus
      this.check();
    });
    this.input.oninput = () => this.say("");
    this.asking = html(
      "div",
      { class: "uk-question" },
      html("label", {}, this.question, this.input),
      button("Check", () => this.check()),
      button("Show the working", () => this.finishStep(false)),
    );
    this.verdict = html("div", { class: "uk-verdict", role: "status" });
    this.another = button("Another problem", () => this.next());
    this.root = html(
      "div",
      {
        class: "unfoldkit-widget uk-practice mathjax_ignore tex2jax_ignore",
        role: "group",
        "aria-label": "Practice",
        "data-lm-suppress-shortcuts": "true",
      },
      html(
        "div",
        { class: "uk-sheet" },
        html("div", {}, this.title, this.givens),
        html("div", {}, this.done, this.asking, this.verdict, this.another),
      ),
    );
  }

  get step() {
    return this.steps[this.done.childElementCount];
  }

  start() {
    const at = this.model.get("_at");
    const { title, statement, table, steps } = this.stock.problems[at];
    /** @type {(tag: "th" | "td", cells: string[]) => HTMLElement} */
    const row = (tag, cells) => html("tr", {}, ...cells.map((text) => html(tag, {}, text)));
    write(this.title, `Problem ${at + 1}. ${title}`);
    this.givens.replaceChildren(
      ...statement.map((text) => html("p", {}, text)),
      html("table", {}, row("th", table[0]), ...table[1].map((cells) => row("td", cells))),
    );
    this.steps = steps;
    this.solved = 0;
    this.done.replaceChildren();
    this.ask();
    this.say("");
  }

  ask() {
    this.input.value = "";
    this.asking.hidden = !this.step;
    const count = `Step ${this.done.childElementCount + 1} of ${this.steps.length}.`;
    if (this.step) write(this.question, `${count} ${this.step.question}`);
  }

  /** @param {string} words */
  say(words, tone = "") {
    write(this.verdict, words);
    this.verdict.dataset.tone = tone;
  }

  check() {
    const [right, words] = mark(this.step, this.input.value, this.stock);
    if (right) return this.finishStep(true);
    this.say(words, "wrong");
    this.input.focus();
    this.input.select();
  }

  /** File the step with its answer. Its working is folded unless the student asked for it.
   * @param {boolean} solved
   */
  finishStep(solved) {
    const { question, answer, working } = this.step;
    const result = html("b", {}, `${format(answer)}${solved ? " ✓" : ""}`);
    const summary = html("summary", {}, `${question} `, result);
    const details = html("details", solved ? {} : { open: "" }, summary, html("p", {}, working));
    this.done.append(html("li", {}, details));
    this.done.scrollTop = this.done.scrollHeight;
    this.solved += Number(solved);
    this.ask();
    const words = solved ? this.stock.verdicts.right : `The answer was ${format(answer)}.`;
    const total = ` You found ${this.solved} of the ${this.steps.length} numbers yourself.`;
    this.say(this.step ? words : words + total, solved ? "right" : "");
    (this.step ? this.input : this.another).focus();
  }

  next() {
    const { length } = this.stock.problems;
    const at = (this.model.get("_at") + 1) % length;
    this.model.set("_at", at);
    this.model.save_changes();
    if (!at) this.say(`Without Python running there are ${length} problems, so they begin again.`);
    this.input.focus();
  }
}

/** @param {{model: Model, el: HTMLElement}} context */
export async function render({ model, el }) {
  const sheet = new Worksheet(model, await unpack(model.get("_stock")));
  /** @type {Record<string, () => unknown>} */
  const listeners = {
    "change:_at": () => sheet.start(),
    async "change:_stock"() {
      const stock = await unpack(model.get("_stock"));
      if (stock.problems.length > sheet.stock.problems.length) sheet.stock = stock;
    },
  };
  for (const event in listeners) model.on(event, listeners[event]);
  sheet.start();
  el.append(sheet.root);
  return () => {
    for (const event in listeners) model.off(event, listeners[event]);
  };
}

export default { render };
