// Work out the formulas in a scene. This is the twin of unfoldkit/widgets/_formula.py.

import { format, rounded } from "./dom.js";

/** @import { Hand, Held } from "./scene" */

/** Make a function of single values work along rows too.
 * @type {(work: (...values: any[]) => any) => (...values: any[]) => any}
 */
const each =
  (work) =>
  (...values) =>
    values.find(Array.isArray)?.map((_, i) => {
      return work(...values.map((value) => (Array.isArray(value) ? value[i] : value)));
    }) ?? work(...values);

/** @type {Record<string, (...values: any[]) => any>} */
const OPERATIONS = {
  "+": each((a, b) => a + b),
  "-": each((a, b) => a - b),
  "*": each((a, b) => a * b),
  "/": each((a, b) => a / b),
  "**": each(Math.pow),
  ">": each((a, b) => a > b),
  differ: each((a, b) => (typeof a === "string" ? a !== b : Number(a) !== Number(b))),
  abs: each(Math.abs),
  log: each(Math.log),
  atan2: each(Math.atan2),
  min: each(Math.min),
  max: each(Math.max),
  round: each(rounded),
  where: each((test, yes, no) => (test ? yes : no)),
  number: each((value, digits) =>
    format(Number(value), digits).replace(/\d+/, (whole) => whole.replace(/\B(?=(...)+$)/g, ",")),
  ),
  join: each((...parts) => parts.join("")),
  sum: (/** @type {number[]} */ row) => row.reduce((sum, value) => sum + value, 0),
  cumsum(/** @type {number[]} */ row) {
    let sum = 0;
    return row.map((value) => (sum += value));
  },
  order: (/** @type {number[]} */ row) => [...row.keys()].sort((i, j) => row[i] - row[j]),
  take: (row, places) => each((place) => row[Number(place)])(places),
  row: (...parts) => parts.flat(),
  data: (row) => row,
};

/** Return a copy of a scene, or of any part of one, with its formulas worked out.
 * @template Part
 * @param {Part} whole
 * @param {Held} values
 * @returns {Part}
 */
export function filled(whole, values) {
  const known = new Map();
  /** @type {(formula: {op: string, args: any[]}) => any} */
  const workOut = ({ op, args }) =>
    op === "held" ? (values[args[0]] ?? copy(args[1])) : OPERATIONS[op](...args.map(copy));
  /** @type {(part: any) => any} */
  const copy = (part) => {
    if (!part || typeof part !== "object") return part;
    if (Array.isArray(part)) return part.map(copy);
    if (!("op" in part))
      return Object.fromEntries(Object.entries(part).map(([name, one]) => [name, copy(one)]));
    if (!known.has(part)) known.set(part, workOut(part));
    return known.get(part);
  };
  return copy(whole);
}

/** The twin of `Hand.moved`.
 * @param {Hand} hand
 * @param {Held | null} held
 * @param {string} name
 * @param {number[]} at
 * @param {number} mark
 * @returns {Held}
 */
export function moved(hand, held, name, [x, y], mark) {
  const values = { ...hand.start, ...held, "pointer x": x, "pointer y": y, mark };
  return { ...held, ...filled(hand.moves[name], values) };
}
