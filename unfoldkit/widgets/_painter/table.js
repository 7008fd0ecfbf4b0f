// A table that scrolls. Only the rows in sight are built, so its length costs nothing.

import { cell, clamp, fill, format, html, write } from "./dom.js";

/** @import { Host, Table, Target } from "./scene" */

const ROW = 19;

export class Rows {
  /**
   * @param {Table} table
   * @param {Host} host
   */
  constructor(table, host) {
    this.table = table;
    this.host = host;
    /** @type {number[]} */
    this.order = [];
    /** @type {string[]} */
    this.lit = [];
    this.title = html("div", { class: "uk-title" });
    this.grid = html("table");
    this.scroller = html("div", { class: "uk-scroller", tabindex: 0, role: "group" }, this.grid);
    const body = html("div", { class: "uk-body" }, this.scroller);
    this.element = html(
      "div",
      { class: "uk-panel uk-table", "data-panel": table.id },
      this.title,
      body,
    );
    this.height = 0;
    this.top = 0;
    this.watcher = new ResizeObserver(([{ contentRect }]) => {
      this.height = contentRect.height;
      this.scrollTo(this.top);
    });
    this.watcher.observe(body);
    this.scroller.addEventListener("scroll", () => {
      if (Math.abs(this.scroller.scrollTop - this.top) < 1) return;
      this.top = this.scroller.scrollTop;
      this.draw();
    });
    this.listen(host);
  }

  close() {
    this.watcher.disconnect();
  }

  /** @param {Host} host */
  listen(host) {
    let place = -1;
    /** @type {() => Target | null} */
    const target = () =>
      place in this.order ? { set: this.table, index: this.order[place] } : null;
    /** @type {(event: MouseEvent) => void} */
    const point = (event) => {
      const row = /** @type {Element} */ (event.target).closest("tr");
      place = Number(row?.dataset.place ?? -1);
      host.point(target(), [event.clientX, event.clientY]);
    };
    const click = () => {
      const row = target();
      if (row) host.click(row, [0, 0]);
    };
    this.scroller.addEventListener("pointermove", point);
    this.scroller.addEventListener("click", (event) => {
      point(event);
      click();
    });
    this.scroller.addEventListener("mouseleave", () => host.point(null));
    this.scroller.addEventListener("blur", () => host.point(null));
    this.scroller.addEventListener("keydown", (event) => {
      if (event.key === "Enter") click();
      const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!move) return;
      event.preventDefault();
      place = clamp(place < 0 ? Math.ceil(this.top / ROW) : place + move, 0, this.order.length - 1);
      this.reveal(place);
      const box = this.scroller.getBoundingClientRect();
      host.point(target(), [box.left + 40, box.top + (place + 1.5) * ROW - this.top], true);
    });
  }

  /** @param {Table} table */
  update(table) {
    if (table === this.table && this.order.length) return;
    const order = table.rows ?? table.columns[0].map((_, index) => index);
    const same = table.first === this.table.first && String(order) === String(this.order);
    this.table = table;
    this.order = order;
    write(this.title, table.title);
    fill(this.scroller, { "aria-label": table.title });
    this.digits = table.columns.map((column, k) => {
      if (column.some((value) => typeof value === "string")) return undefined;
      return table.digits[k];
    });
    this.scrollTo(same ? this.top : table.first * ROW);
  }

  /** @param {number} top */
  scrollTo(top) {
    const moves = top !== this.top || top > 0;
    this.top = clamp(top, 0, Math.max(0, (this.order.length + 1) * ROW - this.height));
    this.draw();
    if (moves) this.scroller.scrollTop = this.top;
  }

  /** @param {number} place */
  reveal(place) {
    const top = clamp(this.top, (place + 2) * ROW - this.height, place * ROW);
    if (top !== this.top) this.scrollTo(top);
  }

  draw() {
    const { header, columns, widths } = this.table;
    const first = Math.floor(this.top / ROW);
    const shown = this.order.slice(first, first + Math.ceil(this.height / ROW) + 1);
    const total = widths.reduce((sum, width) => sum + width);
    /** @type {(k: number) => string} */
    const kind = (k) => (this.digits?.[k] === undefined ? "" : "uk-number");
    /** @type {(rows: number) => HTMLElement} */
    const gap = (rows) => html("tr", { "aria-hidden": "true", style: `height:${rows * ROW}px` });
    const names = header.map((name, k) =>
      html(
        "th",
        { scope: "col", class: kind(k), style: `width:${(100 * widths[k]) / total}%` },
        name,
      ),
    );
    const rows = shown.map((index, k) => {
      const cells = columns.map((column, c) =>
        html("td", { class: kind(c) }, format(column[index], this.digits?.[c])),
      );
      return html("tr", { "data-place": first + k }, ...cells);
    });
    this.grid.style.minWidth = `${total}ch`;
    this.grid.classList.toggle("uk-clickable", this.host.clickable({ set: this.table, index: 0 }));
    this.grid.replaceChildren(
      html("thead", {}, html("tr", {}, ...names)),
      html("tbody", {}, gap(first), ...rows, gap(this.order.length - first - shown.length)),
    );
    this.light(this.lit);
  }

  /** Tint the rows with these keys, and scroll to that of a mark which is pointed at elsewhere.
   * @param {string[]} keys
   * @param {Target | null} [pointed]
   */
  light(keys, pointed) {
    this.lit = keys;
    const wanted =
      pointed && pointed.set !== this.table && cell(pointed.set.key, pointed.index, "");
    const place = wanted ? this.order.findIndex((i) => cell(this.table.key, i, "") === wanted) : -1;
    if (place >= 0) this.reveal(place);
    for (const row of this.grid.querySelectorAll("tr")) {
      const index = this.order[Number(row.dataset.place)];
      row.classList.toggle("uk-lit", keys.includes(cell(this.table.key, index, "")));
    }
  }
}
