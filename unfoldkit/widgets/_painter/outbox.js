// What the widget asks of the kernel, which may be slow, busy with another cell, or gone.

/** @import { Model } from "./scene" */
/** @typedef {{about: string, done: boolean} & Record<string, unknown>} Message */

const PATIENCE_MILLISECONDS = 2000;

/** Sends one message at a time. Of those that wait and are about the same thing, the newest wins. */
export class Outbox {
  /**
   * @param {Model} model
   * @param {() => void} settled Called when all is answered, and when patience has run out.
   */
  constructor(model, settled) {
    this.model = model;
    this.settled = settled;
    /** @type {Message[]} Those that have not been sent. */
    this.waiting = [];
    /** The message whose answer is awaited, or 0. */
    this.id = 0;
    /** Whether that answer is overdue. */
    this.silent = false;
    this.timer = 0;
  }

  /** @param {Message} message */
  post(message) {
    if (!this.model.send) return;
    const last = this.waiting.at(-1);
    if (last?.about === message.about && !last.done) this.waiting.pop();
    this.waiting.push(message);
    if (!this.timer) this.sendNext();
  }

  sendNext() {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.giveUp(), PATIENCE_MILLISECONDS);
    this.id = Math.random();
    try {
      this.model.send?.({ ...this.waiting.shift(), id: this.id });
    } catch {
      // A kernel that is gone is treated like one that does not answer.
    }
  }

  /** Send all that is left, since a kernel that is only busy will come to it, and stop waiting. */
  giveUp() {
    while (this.waiting.length) this.sendNext();
    this.settle(true);
  }

  /** @param {number} id */
  answered(id) {
    if (id !== this.id) return;
    if (this.waiting.length) return this.sendNext();
    this.id = 0;
    this.settle(false);
  }

  /** @param {boolean} silent */
  settle(silent) {
    clearTimeout(this.timer);
    [this.timer, this.silent] = [0, silent];
    this.settled();
  }
}
