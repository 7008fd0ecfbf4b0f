// The bar that steps and plays, and "Predict first", which holds a step back until it is guessed.

import { clamp, fill, html, svg, write } from "./dom.js";

/** @import { Model, Question, Scene } from "./scene" */

const PLAY_MILLISECONDS = 1300;
const ICONS = {
  "First step": "M2 3h2v10H2zM9 3v10L4 8zM14 3v10L9 8z",
  "Previous step": "M3 3h2v10H3zM13 3v10L5 8z",
  Play: "M4 2v12l10-6z",
  Pause: "M4 3h3v10H4zM9 3h3v10H9z",
  "Next step": "M11 3h2v10h-2zM3 3v10l8-5z",
};

/**
 * @param {HTMLButtonElement} button
 * @param {keyof ICONS} name
 */
function dress(button, name) {
  const icon = svg(
    "svg",
    { viewBox: "0 0 16 16", "aria-hidden": "true" },
    svg("path", { d: ICONS[name] }),
  );
  button.replaceChildren(icon);
  return fill(button, { type: "button", "aria-label": name, title: name });
}

export class Stepping {
  /**
   * @param {Model} model
   * @param {string} hint What to say while no question is asked.
   */
  constructor(model, hint) {
    this.model = model;
    this.hint = hint;
    /** What has to be said in the place of the hint. */
    this.notice = "";
    this.count = 1;
    /** @type {Scene[]} */
    this.scenes = [];
    /** @type {Map<number, string>} How each guess turned out. */
    this.verdicts = new Map();
    /** @type {Question | undefined} */
    this.asked = undefined;
    this.timer = 0;
    /** @type {(name: keyof ICONS, act: () => void) => HTMLButtonElement} */
    const button = (name, act) => {
      const made = dress(html("button"), name);
      made.addEventListener("click", act);
      return made;
    };
    this.player = button("Play", () => this.play(!this.timer));
    this.slider = html("input", { type: "range", min: 0, "aria-label": "Step" });
    this.slider.addEventListener("input", () => this.jump(this.slider.valueAsNumber));
    this.counter = html("span", { class: "uk-counter" });
    this.predicting = html("input", { type: "checkbox" });
    this.predicting.addEventListener("change", () => {
      this.verdicts.clear();
      this.share("predict_first", this.predicting.checked);
    });
    this.predict = html("label", {}, this.predicting, "Predict first");
    this.element = html(
      "div",
      { class: "uk-bar" },
      button("First step", () => this.jump(0)),
      button("Previous step", () => this.jump(this.step - 1)),
      this.player,
      button("Next step", () => this.jump(this.step + 1)),
      this.slider,
      this.counter,
      this.predict,
    );
    this.verdict = html("b");
    this.warning = html("span", { class: "uk-notice" });
    this.words = html("span");
    this.answers = html("span", { class: "uk-answers" });
    const spoken = html("span", { "aria-live": "polite" }, this.warning, this.verdict, this.words);
    this.prompt = html("div", { class: "uk-prompt" }, spoken, this.answers);
  }

  /** @returns {number} */
  get step() {
    return this.model.get("step");
  }

  /**
   * @param {string} name
   * @param {unknown} value
   */
  share(name, value) {
    this.model.set(name, value);
    this.model.save_changes();
  }

  /** Return the question that guards a step, unless it has been answered.
   * @param {number} step
   */
  guard(step) {
    const open = this.model.get("predict_first") && !this.verdicts.has(step);
    return open ? this.scenes[step]?.question : undefined;
  }

  /** Go to a step, or as near to it as the questions allow. Say whether it was reached.
   * @param {number} wanted
   */
  go(wanted) {
    wanted = clamp(wanted, 0, this.count - 1);
    let step = Math.min(wanted, this.step);
    while (step < wanted && !this.guard(step + 1)) step++;
    this.share("step", step);
    this.slider.valueAsNumber = step;
    if (step < wanted) this.focusOnAnswer();
    return step === wanted;
  }

  /** @param {number} step */
  jump(step) {
    this.play(false);
    this.go(step);
  }

  /** @param {boolean} on */
  play(on) {
    if (on === Boolean(this.timer)) return;
    clearInterval(this.timer);
    const advance = () => {
      if (!this.go(this.step + 1) || this.step === this.count - 1) this.play(false);
    };
    this.timer = on ? window.setInterval(advance, PLAY_MILLISECONDS) : 0;
    dress(this.player, on ? "Pause" : "Play");
    if (on && this.step === this.count - 1) this.go(0);
    else if (on) advance();
  }

  focusOnAnswer() {
    /** @type {HTMLElement | null} */ (this.answers.firstElementChild)?.focus({
      preventScroll: true,
    });
  }

  /**
   * @param {number} count
   * @param {Scene[]} scenes
   */
  show(count, scenes) {
    if (scenes !== this.scenes) this.verdicts.clear();
    [this.count, this.scenes] = [count, scenes];
    this.element.hidden = count < 2;
    this.slider.max = String(count - 1);
    this.slider.valueAsNumber = this.step;
    write(this.counter, `step ${this.step} of ${count - 1}`);
    this.predicting.checked = this.model.get("predict_first");
    if (scenes.length) this.predict.hidden = !scenes.some((scene) => scene.question);
    const question = this.guard(this.step + 1);
    write(this.verdict, this.verdicts.get(this.step) ?? "");
    const hint = this.verdicts.has(this.step) || this.notice ? "" : this.hint;
    write(this.words, question?.text ?? hint);
    write(this.warning, this.notice);
    this.prompt.classList.toggle("uk-asking", Boolean(question));
    if (question !== this.asked)
      this.answers.replaceChildren(...(question ? this.ask(question) : []));
    this.asked = question;
  }

  /** @param {Question} question */
  ask({ answer, choices, within }) {
    /** @type {(guess: string | number) => void} */
    const judge = (guess) => {
      const right = guess === answer || Math.abs(Number(guess) - Number(answer)) <= within + 1e-9;
      const [said, truth] = [guess, answer].map((value) => String(value).replace(/^-/, "−"));
      this.verdicts.set(
        this.step + 1,
        right ? `✓ Yes: ${truth}. ` : `✗ You said ${said}; it is ${truth}. `,
      );
      this.jump(this.step + 1);
      this.focusOnAnswer();
    };
    if (choices.length) {
      return choices.map((choice) => {
        const button = html("button", { type: "button" }, choice);
        button.addEventListener("click", () => judge(choice));
        return button;
      });
    }
    const input = html("input", { type: "number", step: "any", "aria-label": "Your guess" });
    const button = html("button", { type: "button" }, "Check");
    button.addEventListener("click", () =>
      isNaN(input.valueAsNumber) ? input.focus() : judge(input.valueAsNumber),
    );
    input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      button.click();
    });
    return [input, button];
  }
}
