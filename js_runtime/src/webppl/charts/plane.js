// Pictures of points in the plane, on a grid of characters.

import { rounded } from "./label.js";
import { extent } from "./summary.js";

const WIDTH = 60;
const HEIGHT = 15;
const SHADES = " ░▒▓█";
/** The bit of each dot of a Braille character, by row and column. */
const DOTS = [
  [0x01, 0x08],
  [0x02, 0x10],
  [0x04, 0x20],
  [0x40, 0x80],
];

/** @typedef {{xLabel?: string, yLabel?: string}} Titles */

/**
 * Maps the range of `numbers` onto 0 to `cells - 1`.
 * @param {number[]} numbers
 * @param {number} cells
 */
function axis(numbers, cells) {
  const [low, high] = extent(numbers);
  // The whole range may be too wide for a number.
  const half = high / 2 - low / 2;
  const place = (/** @type {number} */ x) => (half > 0 ? (x / 2 - low / 2) / half : 0.5);
  return { low, high, cell: (/** @type {number} */ x) => Math.min(Math.floor(place(x) * cells), cells - 1) };
}

/**
 * @param {string[]} lines From the bottom up.
 * @param {{low: number, high: number}} x
 * @param {{low: number, high: number}} y
 * @param {Titles} titles
 */
function frame(lines, x, y, { xLabel = "", yLabel = "" }) {
  const ticks = new Map(
    [0, (HEIGHT - 1) / 2, HEIGHT - 1].map((row) => [
      row,
      rounded(y.low * (1 - row / (HEIGHT - 1)) + y.high * (row / (HEIGHT - 1))),
    ]),
  );
  const margin = Math.max(...Array.from(ticks.values(), (tick) => tick.length));
  const body = lines.map(
    (line, row) => `${(ticks.get(row) ?? "").padStart(margin)} ${ticks.has(row) ? "┤" : "│"}${line}`,
  );
  const left = rounded(x.low);
  const indent = " ".repeat(margin + 1);
  const text = [
    ...(yLabel ? [`${indent}${yLabel}`] : []),
    ...body.reverse(),
    `${indent}└${"─".repeat(WIDTH)}`,
    `${indent} ${left}${rounded(x.high).padStart(WIDTH - left.length)}`,
    ...(xLabel ? [`${indent} ${String(xLabel).padStart((WIDTH + String(xLabel).length) >> 1)}`] : []),
  ];
  return text.map((line) => line.trimEnd()).join("\n");
}

/**
 * @param {number[]} xs Finite, as are `ys`.
 * @param {number[]} ys
 * @param {boolean} joined Whether to draw a line through the points, in order.
 * @param {Titles} titles
 */
export function plot(xs, ys, joined, titles) {
  const x = axis(xs, 2 * WIDTH);
  const y = axis(ys, 4 * HEIGHT);
  const grid = Array.from({ length: HEIGHT }, () => new Array(WIDTH).fill(0));
  for (let i = 0; i < xs.length; i++) {
    const from = joined && i > 0 ? i - 1 : i;
    const [column, row] = [x.cell(xs[from]), y.cell(ys[from])];
    const [across, up] = [x.cell(xs[i]) - column, y.cell(ys[i]) - row];
    const steps = Math.max(Math.abs(across), Math.abs(up), 1);
    for (let step = 0; step <= steps; step++) {
      const c = column + Math.round((across * step) / steps);
      const r = row + Math.round((up * step) / steps);
      grid[r >> 2][c >> 1] |= DOTS[3 - (r & 3)][c & 1];
    }
  }
  const lines = grid.map((cells) =>
    cells.map((dots) => (dots ? String.fromCharCode(0x2800 + dots) : " ")).join(""),
  );
  return frame(lines, x, y, titles);
}

/**
 * @param {number[]} xs Finite, as are `ys`.
 * @param {number[]} ys
 * @param {number[]} weights
 * @param {Titles} titles
 */
export function shade(xs, ys, weights, titles) {
  const x = axis(xs, WIDTH / 2);
  const y = axis(ys, HEIGHT);
  const grid = Array.from({ length: HEIGHT }, () => new Array(WIDTH / 2).fill(0));
  for (let i = 0; i < xs.length; i++) grid[y.cell(ys[i])][x.cell(xs[i])] += weights[i];
  const peak = extent(grid.flat())[1];
  const tone = (/** @type {number} */ mass) =>
    SHADES[Math.ceil((mass / peak) * (SHADES.length - 1))].repeat(2);
  return frame(
    grid.map((cells) => cells.map(tone).join("")),
    x,
    y,
    titles,
  );
}
