// Turn a set of marks into SVG. All that look alike share one path, so thousands draw quickly.
// Only a mark that can be dragged has a path of its own.

import { cell, svg, themed } from "./dom.js";

/** @import { Entry, Marks } from "./scene" */
/** @typedef {Float64Array[]} Pixels The x and y of a set's marks, and then any x2 and y2. */

const INK = "#222222";
const LETTER = 6.3;
const GRID = 4;
const AROUND = [
  [0, -1],
  [1, 0],
  [-1, 0],
  [0, 1],
  [1, -1],
  [-1, -1],
  [1, 1],
  [-1, 1],
];

/** @type {(corners: number, turn: number, outer: number, inner?: number) => number[][]} */
const polygon = (corners, turn, outer, inner = outer) =>
  Array.from({ length: corners }, (_, k) => {
    const angle = 2 * Math.PI * (k / corners + turn);
    const radius = k % 2 ? inner : outer;
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  });

/** The corners of matplotlib's markers, for a radius of 1. Any other is a circle.
 * @type {Record<string, number[][]>}
 */
const SHAPES = {
  "^": polygon(3, 0, 1.3),
  v: polygon(3, 0.5, 1.3),
  s: polygon(4, 0.125, 1.25),
  D: polygon(4, 0, 1.3),
  P: polygon(8, 0, 1.45, 0.6),
  X: polygon(8, 0.125, 1.45, 0.6),
  "*": polygon(10, 0, 1.4, 0.6),
  "|": [
    [0, -1],
    [0, 1],
  ],
};

/** @type {(value: number) => number} */
const tenth = (value) => Math.round(value * 10) / 10;

/** Return the path of one marker, from its centre.
 * @param {string} shape
 * @param {number} radius
 */
function outline(shape, radius) {
  const corners = SHAPES[shape];
  if (shape === ".") radius /= 2;
  if (!corners) {
    const arc = `a${radius} ${radius} 0 1 0`;
    return `m${-radius} 0${arc} ${2 * radius} 0${arc} ${-2 * radius} 0`;
  }
  const moves = corners.map(([x, y], k) => {
    const [fromX, fromY] = corners[k - 1] ?? [0, 0];
    return `${k ? "l" : "m"}${tenth((x - fromX) * radius)} ${tenth((y - fromY) * radius)}`;
  });
  return `${moves.join("")}z`;
}

/**
 * @param {Marks} set
 * @param {number} index
 */
export function sizeOf(set, index) {
  return cell(set.size, index, set.kind === "points" ? 7 : 1.2);
}

/** Return the marks of a set that are drawn.
 * @param {Marks} set
 * @param {Pixels} pixels
 */
export function visible(set, [x, y]) {
  const rows = [];
  for (let i = 0; i < x.length; i++) {
    if (cell(set.show, i, true) && (set.kind === "path" || !isNaN(x[i] + y[i]))) rows.push(i);
  }
  return rows;
}

/** Return the path of some marks that look alike.
 * @param {Marks} set
 * @param {Pixels} pixels
 * @param {number[]} rows
 * @param {number} size
 */
function trace(set, [x, y, x2, y2], rows, size) {
  const marker = set.kind === "points" ? outline(cell(set.shape, rows[0], "o"), size / 2) : "";
  let path = "";
  for (const i of rows) {
    if (isNaN(x[i] + y[i])) continue;
    const joins = set.kind === "path" && path && !isNaN(x[i - 1] + y[i - 1]);
    path += `${joins ? "L" : "M"}${tenth(x[i])} ${tenth(y[i])}${marker}`;
    if (set.kind === "boxes") path += `H${tenth(x2[i])}V${tenth(y2[i])}H${tenth(x[i])}z`;
    if (set.kind === "lines") path += `L${tenth(x2[i])} ${tenth(y2[i])}`;
    if (set.arrow) {
      const back = Math.atan2(y[i] - y2[i], x[i] - x2[i]);
      for (const angle of [back - 0.4, back + 0.4]) {
        path += `M${x2[i]} ${y2[i]}l${tenth(9 * Math.cos(angle))} ${tenth(9 * Math.sin(angle))}`;
      }
    }
  }
  return path;
}

/** Draw some marks of a set. `lit` ones are bolder, and stand on a halo.
 * @param {Marks} set
 * @param {Pixels} pixels
 * @param {number[]} rows
 */
export function paint(set, pixels, rows, lit = false) {
  const varying = [set.color, set.shape, set.size, set.opacity, set.dash].filter(Array.isArray);
  /** @type {Map<string, number[]>} */
  const alike = new Map();
  for (const i of rows) {
    let look = set.drag ? `${i} ` : "";
    for (const column of varying) look += `${column[i]} `;
    if (!alike.get(look)?.push(i)) alike.set(look, [i]);
  }
  return [...alike.values()].flatMap((group) => {
    const [i] = group;
    const size = sizeOf(set, i);
    if (set.kind === "points" && !size) return [];
    const color = themed(cell(set.color, i, INK));
    const d = trace(set, pixels, group, size);
    const path = svg("path", set.drag && !lit ? { d, "data-handle": set.drag } : { d });
    const solid = set.kind === "points" || set.kind === "boxes";
    const inside = set.fill ?? Number(solid);
    const edged = !solid || inside < 1 || cell(set.shape, i, "o") === "|";
    const width = solid ? 1.2 : lit ? Math.max(size, 1.8) : size;
    Object.assign(path.style, {
      fill: inside ? color : "none",
      fillOpacity: inside,
      stroke: edged ? color : "none",
      strokeWidth: width,
      strokeDasharray: cell(set.dash, i, false) ? "5 4" : "",
    });
    if (!lit || set.kind === "boxes") {
      const opacity = cell(set.opacity, i, 1);
      Object.assign(path.style, { fillOpacity: inside * opacity, strokeOpacity: opacity });
    }
    if (!lit || set.only_lit) return [path];
    return [svg("path", { d, class: "uk-halo", "stroke-width": width + 6 }), path];
  });
}

/** Remembers which parts of a panel are covered, so that labels do not collide. */
export class Room {
  /**
   * @param {number} width
   * @param {number} height
   */
  constructor(width, height) {
    this.width = width;
    this.height = height;
    this.across = Math.ceil(width / GRID) + 1;
    this.covered = new Uint8Array(this.across * (Math.ceil(height / GRID) + 1));
  }

  /** Cover the box around (x, y) if it is free, or if `anyway`. Say whether it was covered.
   * @param {number} x
   * @param {number} y
   * @param {number} halfWidth
   * @param {number} halfHeight
   */
  take(x, y, halfWidth, halfHeight, anyway = false) {
    const [left, right, top, bottom] = [
      x - halfWidth,
      x + halfWidth,
      y - halfHeight,
      y + halfHeight,
    ];
    if (left < 0 || top < 0 || right > this.width || bottom > this.height) return false;
    const cells = [];
    for (let row = Math.floor(top / GRID); row <= bottom / GRID; row++) {
      for (let column = Math.floor(left / GRID); column <= right / GRID; column++) {
        if (!anyway && this.covered[row * this.across + column]) return false;
        cells.push(row * this.across + column);
      }
    }
    for (const place of cells) this.covered[place] = 1;
    return true;
  }
}

/** Write labels: anchored ones where they stand, and the others wherever there is room nearby.
 * @param {Marks} set
 * @param {Pixels} pixels
 * @param {number[]} rows
 * @param {Room} room
 * @param {boolean} insist Whether to write a label for which there is no room.
 */
export function labels(set, [x, y], rows, room, insist = false) {
  const written = [];
  for (const i of set.label === undefined ? [] : rows) {
    const text = cell(set.label, i, "");
    if (!text) continue;
    if (set.anchor) {
      const label = svg("text", { x: x[i], y: y[i], "text-anchor": set.anchor }, text);
      label.style.fill = themed(cell(set.color, i, INK));
      written.push(label);
    } else {
      const half = (text.length * (text === text.toUpperCase() ? LETTER + 0.8 : LETTER)) / 2;
      const gap = sizeOf(set, i) / 2 + 5;
      const places = AROUND.map(([a, b]) => [x[i] + a * (half + gap), y[i] + b * (5 + gap)]);
      const free = (anyway = false) => places.find(([a, b]) => room.take(a, b, half, 5, anyway));
      const place = free() ?? (insist ? free(true) : undefined);
      if (place)
        written.push(svg("text", { x: place[0], y: place[1], "text-anchor": "middle" }, text));
    }
  }
  return written;
}

/** Draw the sample of a legend's entry.
 * @param {Entry} entry
 */
export function sample({ color, shape, fill }) {
  const line = shape.startsWith("-");
  const set = { id: "", panel: "", color, shape, dash: shape === "--" };
  const pixels = (line ? [1, 7, 17, 7] : [9, 7]).map((value) => Float64Array.of(value));
  const marks = line
    ? paint({ ...set, kind: "lines", size: 2 }, pixels, [0])
    : paint({ ...set, kind: "points", size: 9, fill }, pixels, [0]);
  return svg("svg", { width: 18, height: 14, "aria-hidden": "true" }, ...marks);
}
