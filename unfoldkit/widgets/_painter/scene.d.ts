// What Python sends. unfoldkit/widgets/_scene.py says what each field means.

export type Column<T> = T | T[];
export type Cell = string | number | null;
export type Coordinates = (number | null)[];
export type Ticks = [number, string][] | "auto" | "whole" | "none";
export type Point = [number, number];

export interface Marks {
  id: string;
  panel: string;
  kind: "points" | "lines" | "boxes" | "path";
  x?: Coordinates;
  y?: Coordinates;
  x2?: Coordinates;
  y2?: Coordinates;
  color?: Column<string>;
  shape?: Column<string>;
  size?: Column<number>;
  opacity?: Column<number>;
  fill?: number;
  dash?: Column<number | boolean>;
  arrow?: boolean;
  show?: Column<number | boolean>;
  label?: Column<string>;
  anchor?: "start" | "middle" | "end";
  tip?: Column<Cell>[];
  key?: Column<string>;
  only_lit?: boolean;
  drag?: string;
  click?: string;
  handle?: boolean;
}

export interface Panel {
  id: string;
  place: [number, number, number];
  title: string;
  x: Point;
  y: Point;
  x_label: string;
  y_label: string;
  x_ticks: Ticks;
  y_ticks: Ticks;
  gutter: number;
  equal: boolean;
  zoom: boolean;
  breadth: number;
}

export interface Table {
  id: string;
  place: [number, number, number];
  title: string;
  header: string[];
  columns: Cell[][];
  widths: number[];
  digits: number[];
  rows?: number[];
  first: number;
  tip?: Column<Cell>[];
  key?: Column<string>;
  click?: string;
  drag?: undefined;
}

export interface Question {
  text: string;
  answer: string | number;
  choices: string[];
  within: number;
}

export interface Entry {
  label: string;
  color: string;
  shape: string;
  fill: number;
}

export type Held = Record<string, unknown>;

/** Its parts hold formulas where their types say values, until they are `filled`. */
export interface Hand {
  moves: Record<string, Held>;
  patch: Scene;
  start: Held;
  sliders: Record<string, Setting>;
  note: string;
}

export interface Scene {
  panels: (Panel | Table)[];
  marks: Marks[];
  caption: string;
  legend?: Entry[];
  question?: Question;
  lit: string[];
  patches: Record<string, Scene>;
  hide: string[];
  hand?: Hand;
  step?: number;
}

export interface Control {
  name: string;
  kind: "menu" | "slider" | "switch" | "button";
  label: string;
  options?: string[];
  patched: boolean;
  handled: boolean;
}

export interface Setting {
  value: number;
  min?: number;
  max?: number;
  step?: number;
  disabled?: boolean;
}

export interface Setup {
  title: string;
  hint: string;
  kernel_hint: string;
  controls: Control[];
  rivals: string[];
  search: boolean;
}

export interface Film {
  edition: number;
  scenes: Scene[];
}

export interface Now {
  edition: number;
  step: number;
  count: number;
  subject: number;
  held: Held | null;
  scene: Scene | null;
  patches: Record<string, Scene>;
  settings: Record<string, Setting>;
}

/** The part of anywidget's model that is used. A saved page has no kernel to `send` to. */
export interface Model {
  get(name: string): any;
  set(name: string, value: unknown): void;
  save_changes(): void;
  on(event: string, listener: (message?: any) => void): void;
  off(event: string, listener: (message?: any) => void): void;
  send?(message: object): void;
}

/** One mark, or one row of a table. */
export interface Target {
  set: Marks | Table;
  index: number;
}

/** What a panel asks of the widget around it. */
export interface Host {
  clickable(target: Target | null): boolean;
  point(target: Target | null, at?: Point, speak?: boolean): void;
  click(target: Target, at: Point): void;
  drag(target: Target, at: Point, done: boolean): void;
}
