// The whole widget: it picks the scene to show, lays out its panels, and talks to the kernel.

import { buildControls } from "./controls.js";
import { cell, clamp, format, html, write } from "./dom.js";
import { filled, moved } from "./formula.js";
import { sample } from "./marks.js";
import { Outbox } from "./outbox.js";
import { Plot } from "./plot.js";
import { listenToKeys, listenToPointer } from "./pointer.js";
import { Stepping } from "./stepping.js";
import { Rows } from "./table.js";
import { patched, unpack } from "./unpack.js";

/** @import { Film, Held, Model, Now, Panel, Point, Scene, Setup, Table, Target } from "./scene" */

const NEEDS_PYTHON = "That needs Python: run this widget in a notebook.";
const NO_ANSWER = "Python is busy or has stopped. After a restart, run the cell again.";

class View {
  /**
   * @param {Model} model
   * @param {Setup} setup
   * @param {Now} now
   */
  constructor(model, setup, now) {
    this.model = model;
    this.setup = setup;
    this.now = now;
    this.live = Boolean(model.send);
    /** @type {Film} */
    this.film = { edition: -1, scenes: [] };
    /** @type {Scene | undefined} */
    this.scene = undefined;
    /** @type {Scene[]} */
    this.parts = [];
    /** @type {Map<string, Plot | Rows>} */
    this.panels = new Map();
    /** @type {Target | null} */
    this.pointed = null;
    /** @type {Held | null} The values that the student has changed, at the step `heldAt`. */
    this.held = now.held;
    this.heldAt = now.step;
    /** @type {WeakMap<Held, Scene>} */
    this.heldPatches = new WeakMap();
    /** @type {Map<string, number>} Where controls have been put, until the kernel answers. */
    this.asked = new Map();
    this.notice = "";
    this.pinned = "";
    this.dragging = false;
    this.legendShown = "";

    this.controls = buildControls(setup, this.live, (name, value, done) =>
      this.set(name, value, done),
    );
    this.stepping = new Stepping(
      model,
      this.live ? `${setup.hint} ${setup.kernel_hint}` : setup.hint,
    );
    this.columns = [html("div", { class: "uk-column" }), html("div", { class: "uk-column" })];
    this.picture = html("div", { class: "uk-picture" }, ...this.columns);
    this.legend = html("div", { class: "uk-legend" });
    this.caption = html("div", {
      class: "unfoldkit-caption",
      role: "status",
      "aria-live": "polite",
    });
    // The longest caption lies unseen under the one on show, so that nothing moves between steps.
    this.captions = html("div", { class: "uk-captions" }, this.caption);
    this.tip = html("div", { class: "uk-tip", role: "tooltip", hidden: "" });
    this.spoken = html("div", { class: "uk-spoken", "aria-live": "polite" });
    this.root = html(
      "div",
      {
        // The last two keep JupyterLab's and Sphinx's MathJax from reading a name as a formula.
        class: "unfoldkit-widget mathjax_ignore tex2jax_ignore",
        role: "group",
        "aria-label": setup.title,
        "data-lm-suppress-shortcuts": "true",
      },
      html(
        "div",
        { class: "uk-frame" },
        this.controls.element,
        this.stepping.element,
        this.picture,
        this.legend,
        this.captions,
        this.stepping.prompt,
      ),
      this.tip,
      this.spoken,
    );
    this.outbox = new Outbox(model, () => this.settle());
  }

  /** @param {Now} now */
  takeNow(now) {
    // A choice that is already drawn stays, if the kernel has yet to hear of it.
    for (const { about } of this.outbox.waiting) {
      if (about in now.settings && !this.asked.has(about))
        now.settings[about].value = this.now.settings[about].value;
    }
    const newer = now.subject === this.now.subject && (this.dragging || this.outbox.id);
    if (!newer) [this.held, this.heldAt] = [now.held, now.step];
    this.now = now;
  }

  /** @param {Film} film */
  takeFilm(film) {
    this.film = film;
    const captions = film.scenes.map((scene) => scene.caption);
    const { hand } = film.scenes[0];
    if (hand) captions.push(filled(hand.patch.caption, hand.start));
    this.captions.dataset.longest = captions.reduce((a, b) => (b.length > a.length ? b : a), "");
  }

  /** Put the controls back to what the picture shows, and say why if the kernel is silent. */
  settle() {
    const names = this.setup.controls.filter(({ name }) => this.asked.has(name));
    const what = names.map(({ label }) => `“${label}”`).join(" and ");
    if (this.outbox.silent) this.notice = what && `No answer to ${what}. ${NO_ANSWER}`;
    else {
      this.notice = "";
      if (!this.dragging) [this.held, this.heldAt] = [this.now.held, this.now.step];
    }
    this.asked.clear();
    this.draw();
  }

  /** Answer a control here if that can be done, and tell the kernel.
   * @param {string} name
   * @param {number} value
   * @param {boolean} done
   */
  set(name, value, done) {
    const { settings, patches } = this.now;
    const control = this.setup.controls.find((one) => one.name === name);
    if (control?.handled && control.kind === "slider") return this.move(name, [value, 0], 0, done);
    const patch = this.plainScene()?.patches[`${name}=${value}`] ?? patches[`${name}=${value}`];
    const drawn = !this.live || (control?.patched && (patch || !value));
    for (const one of this.setup.rivals.includes(name) ? this.setup.rivals : [name]) {
      this.asked.delete(one);
      if (drawn) settings[one].value = one === name ? value : 0;
    }
    if (!drawn) this.asked.set(name, value);
    if (control?.handled) this.held = null;
    [this.dragging, this.notice] = [!done, ""];
    this.outbox.post({ about: name, control: name, value, done });
    if (drawn && patch?.step !== undefined) this.stepping.jump(patch.step);
    this.draw();
  }

  /** Make one move of the scene's hand. The kernel hears of it when the student lets go.
   * @param {string} name
   * @param {number[]} at
   * @param {number} mark
   * @param {boolean} done
   */
  move(name, at, mark, done) {
    const { hand } = this.plainScene() ?? {};
    if (!hand) return;
    this.stepping.play(false);
    // A caption that grows must not resize the picture under the pointer.
    if (!done && !this.dragging) this.picture.style.flex = `0 0 ${this.picture.clientHeight}px`;
    if (done) this.picture.style.flex = "";
    const held = moved(hand, this.held, name, at, mark);
    [this.held, this.heldAt, this.dragging, this.notice] = [held, this.stepping.step, true, ""];
    this.draw();
    this.dragging = !done;
    if (done) this.outbox.post({ about: "hand", held, of: [this.now.subject, this.heldAt], done });
  }

  /** The step's scene as the algorithm took it. */
  plainScene() {
    const { now, film } = this;
    const { step } = this.stepping;
    const filmed = film.edition === now.edition ? film.scenes[step] : undefined;
    return (now.step === step && now.scene) || filmed;
  }

  /** The step's scene, and then the patches that the hand and the controls ask for. */
  currentParts() {
    const { now, held } = this;
    const scene = this.plainScene();
    if (!scene) return [];
    const chosen = this.setup.controls.map(({ name }) => `${name}=${now.settings[name].value}`);
    const patches = chosen.flatMap((key) => {
      const patch = scene.patches[key] ?? now.patches[key];
      return patch && (patch.step ?? scene.step) === scene.step ? [patch] : [];
    });
    if (!held || !scene.hand) return [scene, ...patches];
    const own =
      this.heldPatches.get(held) ?? filled(scene.hand.patch, { ...scene.hand.start, ...held });
    this.heldPatches.set(held, own);
    return [scene, own, ...patches, ...chosen.flatMap((key) => own.patches[key] ?? [])];
  }

  /** Show the controls and the bar, with any word about what needs a kernel. */
  drawControls() {
    const { hand } = this.plainScene() ?? {};
    const { sliders = {}, note = "" } = hand
      ? filled({ sliders: hand.sliders, note: hand.note }, { ...hand.start, ...this.held })
      : {};
    const settings = { ...this.now.settings };
    for (const { name, handled } of this.setup.controls) {
      const own = (settings[name] = { ...settings[name], ...sliders[name] });
      own.value = this.asked.get(name) ?? own.value;
      if (handled) own.disabled = !this.held && (own.disabled || !this.live);
    }
    this.controls.show(settings);
    this.root.classList.toggle("uk-busy", this.asked.size > 0);
    const why = this.live ? this.outbox.silent && NO_ANSWER : NEEDS_PYTHON;
    this.stepping.notice = this.notice || (note && why ? `${note} ${why}` : "");
    this.stepping.show(this.now.count, this.film.scenes);
  }

  draw() {
    if (this.heldAt !== this.stepping.step) this.held = null;
    this.drawControls();
    const parts = this.currentParts();
    // The kernel confirms each step, and that must not start its glide afresh.
    const same =
      parts.length === this.parts.length && parts.every((one, k) => one === this.parts[k]);
    if (same || !parts.length) return;
    this.parts = parts;
    const scene = parts.reduce(patched);
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.drawPanels(scene, Boolean(this.scene) && !calm && !this.dragging);
    this.scene = scene;
    write(this.caption, scene.caption);
    const legend = JSON.stringify(scene.legend);
    if (legend !== this.legendShown) {
      this.legend.replaceChildren(
        ...(scene.legend ?? []).map((one) => html("span", {}, sample(one), one.label)),
      );
    }
    this.legendShown = legend;
    // What is pointed at keeps its tip, which now gives this step's numbers.
    const set = this.pointed && scene.marks.find(({ id }) => id === this.pointed?.set.id);
    const index = this.pointed?.index ?? 0;
    this.point(set && index < (set.x?.length ?? 0) ? { set, index } : null);
    this.root.dispatchEvent(new CustomEvent("unfoldkit-drawn", { bubbles: true }));
  }

  /**
   * @param {Scene} scene
   * @param {boolean} glide
   */
  drawPanels(scene, glide) {
    for (const [id, panel] of this.panels) {
      if (scene.panels.some((wanted) => wanted.id === id)) continue;
      panel.close();
      panel.element.remove();
      this.panels.delete(id);
    }
    for (const wanted of scene.panels) {
      if ("breadth" in wanted && !wanted.place[0])
        this.columns[0].style.flexGrow = `${100 * wanted.breadth}`;
      const panel = this.panels.get(wanted.id) ?? this.addPanel(wanted);
      Object.assign(panel.element.style, {
        order: wanted.place[1],
        flexGrow: 100 * wanted.place[2],
      });
      if (panel instanceof Rows) panel.update(/** @type {Table} */ (wanted));
      else
        panel.update(
          /** @type {Panel} */ (wanted),
          scene.marks.filter((set) => set.panel === wanted.id),
          glide,
        );
    }
  }

  /** @param {Panel | Table} wanted */
  addPanel(wanted) {
    const panel = "header" in wanted ? new Rows(wanted, this) : new Plot(wanted);
    if (panel instanceof Plot) {
      listenToPointer(panel, this);
      listenToKeys(panel, this);
    }
    this.columns[wanted.place[0]].append(panel.element);
    this.panels.set(wanted.id, panel);
    return panel;
  }

  /** Name a mark, and light all that share its key.
   * @param {Target | null} target
   * @param {Point} [at] Where in the window the tip should be.
   */
  point(target, at, speak = false) {
    this.pointed = target;
    const key = target && cell(target.set.key, target.index, "");
    const keys = [...(this.scene?.lit ?? []), key || this.pinned].filter(Boolean);
    for (const panel of this.panels.values()) panel.light(keys, target);
    const text =
      target?.set.tip?.map((part) => format(cell(part, target.index, ""))).join("") ?? "";
    this.tip.hidden = !text;
    write(this.tip, text);
    if (speak) write(this.spoken, text);
    if (!target || !text || !at) return;
    const [frame, own] = [this.root.getBoundingClientRect(), this.tip.getBoundingClientRect()];
    const [x, y] = [at[0] - frame.left, at[1] - frame.top];
    // A row's tip stays over its table, so as not to hide the marks that the row lights.
    const left =
      x + 14 + own.width < frame.width || "header" in target.set ? x + 14 : x - 14 - own.width;
    const top = y + 16 + own.height < frame.height ? y + 16 : y - 12 - own.height;
    this.tip.style.translate = `${clamp(left, 0, frame.width - own.width)}px ${Math.max(top, 0)}px`;
  }

  /** Say whether a click on a mark would be answered.
   * @param {Target | null} target
   */
  clickable(target) {
    const click = target?.set.click;
    if (!click) return false;
    if (click !== "choose") return this.live || click in (this.plainScene()?.hand?.moves ?? {});
    const [menu] = cell(target.set.key, target.index, "").split("=");
    return this.setup.controls.some(({ name, patched }) => name === menu && (this.live || patched));
  }

  /**
   * @param {Target} target
   * @param {Point} at
   */
  click(target, at) {
    const { set, index } = target;
    const key = cell(set.key, index, "");
    const [name, value] = key.split("=");
    if (!set.click || !this.clickable(target)) {
      this.pinned = key === this.pinned ? "" : key;
    } else if (set.click === "choose") {
      const again =
        this.setup.rivals.includes(name) && this.now.settings[name].value === Number(value);
      this.set(name, again ? 0 : Number(value), true);
    } else if (this.plainScene()?.hand?.moves[set.click]) {
      this.move(set.click, at, index, true);
    } else {
      this.outbox.post({ about: set.id, click: set.click, mark: index, done: true });
    }
  }

  /**
   * @param {Target} target
   * @param {Point} at
   * @param {boolean} done
   */
  drag({ set, index }, at, done) {
    if (set.drag) this.move(set.drag, at, index, done);
  }

  close() {
    this.stepping.play(false);
    clearTimeout(this.outbox.timer);
    for (const panel of this.panels.values()) panel.close();
  }
}

/** @param {{model: Model, el: HTMLElement}} context */
export async function render({ model, el }) {
  const view = new View(model, await unpack(model.get("_setup")), await unpack(model.get("_now")));
  // Unpacking takes a moment, so news from the kernel queues up to stay in order.
  let queue = Promise.resolve();
  /** @type {(name: string, take: (content: any) => void) => () => Promise<void>} */
  const reading = (name, take) => () => {
    const bytes = model.get(name);
    const read = async () => {
      if (!bytes?.byteLength) return;
      take(await unpack(bytes));
      view.draw();
    };
    return (queue = queue.then(read, read));
  };
  /** @type {Record<string, (message?: any) => unknown>} */
  const listeners = {
    "change:_now": reading("_now", (now) => view.takeNow(now)),
    "change:_film": reading("_film", (film) => view.takeFilm(film)),
    "change:step": () => view.draw(),
    "change:predict_first": () => view.draw(),
    "msg:custom": ({ answered }) => queue.finally(() => view.outbox.answered(answered)),
  };
  for (const event in listeners) model.on(event, listeners[event]);
  el.append(view.root);
  listeners["change:_now"]();
  await listeners["change:_film"]();
  // A widget inside a box was never displayed itself, so it has to ask for its film.
  if (view.film.edition !== view.now.edition) view.outbox.post({ about: "film", done: true });
  return () => {
    for (const event in listeners) model.off(event, listeners[event]);
    view.close();
  };
}

export default { render };
