// Small helpers. Text only ever enters the page as text nodes, so a name cannot become markup.

/** @import { Cell, Column } from "./scene" */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @template {Element} Made
 * @param {Made} element
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function fill(element, attributes, children = []) {
  for (const name in attributes) element.setAttribute(name, String(attributes[name]));
  element.append(...children);
  return element;
}

/** Change an element's text only if it differs, or a screen reader would say it again.
 * @param {Element} element
 * @param {string} text
 */
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * @template T
 * @param {Column<T> | undefined} column
 * @param {number} index
 * @param {T} otherwise
 * @returns {T}
 */
export function cell(column, index, otherwise) {
  return (Array.isArray(column) ? column[index] : column) ?? otherwise;
}

/** Round as Python's captions do, with halves away from zero.
 * @param {number} value
 * @param {number} digits
 */
export function rounded(value, digits) {
  const power = 10 ** digits;
  return (Math.sign(value) * Math.floor(Math.abs(value) * power + 0.5 + 1e-9)) / power;
}

/** Write a cell. A number gets a real minus sign, and `digits` decimals, or else up to three.
 * @param {Cell} value
 * @param {number} [digits]
 */
export function format(value, digits) {
  if (typeof value !== "number") return value ?? "";
  const near = rounded(value, digits ?? 3);
  return (digits === undefined ? String(near) : near.toFixed(digits)).replace("-", "−");
}

/** The style sheet swaps the few colours that would not show on a dark ground.
 * @param {string} color
 */
export function themed(color) {
  return `var(--uk-${color.slice(1).toLowerCase()}, ${color})`;
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}
