// For each operation on tensors, how the adjoints of its result add to those of its operands.
//
// The common operations have loops of their own: in a shared one, V8 calls the slope and boxes every number.

import { inverse } from "../tensors/index.js";
import { chained } from "./tape.js";

/**
 * `g` holds all the adjoints. The result `y` has those from `at` on, the operand `a` from `to`, and `b` from
 * `also`. The place of an operand that is not tracked is -1.
 * @typedef {(g: Float64Array, at: number, y: any, to: number, a: any, also: number, b: any) => void} Pullback
 */

/** @type {(slopes: import("./scalars.js").Slope[]) => Pullback} */
export function elementwise([first, second]) {
  return (g, at, { data: y }, to, { data: x }, also, b) => {
    const others = b?.data;
    for (let i = 0; i < y.length; i++) {
      const adjoint = g[at + i];
      if (adjoint === 0) continue;
      const other = others ? others[i] : Number(b);
      if (to >= 0) g[to + i] += chained(adjoint, first(y[i], x[i], other));
      if (also >= 0 && second) g[others ? also + i : also] += chained(adjoint, second(y[i], x[i], other));
    }
  };
}

/** @type {(g: Float64Array, at: number, count: number, to: number, stride: number, factor: number) => void} */
export function addScaled(g, at, count, to, stride, factor) {
  if (to < 0 || factor === 0) return;
  for (let i = 0; i < count; i++) g[to + i * stride] += factor * g[at + i];
}

/** @type {(g: Float64Array, at: number, factors: Float64Array, to: number, stride: number) => void} */
function addProducts(g, at, factors, to, stride) {
  if (to < 0) return;
  for (let i = 0; i < factors.length; i++) g[to + i * stride] += chained(g[at + i], factors[i]);
}

/** @type {(operand: unknown) => number} A number stands for every element. */
function strideOf(operand) {
  return typeof operand === "object" ? 1 : 0;
}

/** @type {Pullback} */
function extreme(g, at, y, to, a) {
  if (a.data.includes(y)) g[to + a.data.indexOf(y)] += g[at];
}

/** @type {Record<string, Pullback>} Any other elementwise operation goes by its row in `SLOPES`. */
export const PULLBACKS = {
  add(g, at, y, to, _a, also, b) {
    addScaled(g, at, y.length, to, 1, 1);
    addScaled(g, at, y.length, also, strideOf(b), 1);
  },
  sub(g, at, y, to, _a, also, b) {
    addScaled(g, at, y.length, to, 1, 1);
    addScaled(g, at, y.length, also, strideOf(b), -1);
  },
  mul(g, at, y, to, a, also, b) {
    if (typeof b === "object") addProducts(g, at, b.data, to, 1);
    else addScaled(g, at, y.length, to, 1, Number(b));
    addProducts(g, at, a.data, also, strideOf(b));
  },
  exp(g, at, y, to) {
    addProducts(g, at, y.data, to, 1);
  },
  log(g, at, _y, to, { data: x }) {
    for (let i = 0; i < x.length; i++) if (g[at + i] !== 0) g[to + i] += g[at + i] / x[i];
  },
  tanh(g, at, { data: y }, to) {
    for (let i = 0; i < y.length; i++) g[to + i] += g[at + i] * (1 - y[i] * y[i]);
  },
  sigmoid(g, at, { data: y }, to) {
    for (let i = 0; i < y.length; i++) g[to + i] += g[at + i] * y[i] * (1 - y[i]);
  },

  sumreduce(g, at, _y, to, { length }) {
    for (let i = 0; i < length; i++) g[to + i] += g[at];
  },
  minreduce: extreme,
  maxreduce: extreme,
  softmax(g, at, { data: y }, to) {
    let mean = 0;
    for (let i = 0; i < y.length; i++) mean += g[at + i] * y[i];
    for (let i = 0; i < y.length; i++) g[to + i] += y[i] * (g[at + i] - mean);
  },

  transpose(g, at, _y, to, { dims: [rows, columns] }) {
    for (let j = 0; j < columns; j++) addScaled(g, at + j * rows, rows, to + j, columns, 1);
  },
  diagonal(g, at, _y, to, { length }) {
    for (let i = 0; i < length; i++) g[to + i] += g[at + i * (length + 1)];
  },
  tril(g, at, _y, to, { dims: [n] }) {
    for (let i = 0; i < n; i++) addScaled(g, at + i * n, i + 1, to + i * n, 1, 1);
  },
  dot(g, at, _y, to, { data: left, dims }, also, { data: right, dims: shape }) {
    const rows = dims[0];
    const inner = dims[1];
    const columns = shape[1];
    for (let i = 0; i < rows; i++) {
      const row = i * inner;
      for (let j = 0; j < columns; j++) {
        const adjoint = g[at + i * columns + j];
        if (adjoint === 0) continue;
        if (to >= 0)
          for (let k = 0; k < inner; k++) g[to + row + k] += chained(adjoint, right[k * columns + j]);
        if (also >= 0)
          for (let k = 0; k < inner; k++) g[also + k * columns + j] += chained(adjoint, left[row + k]);
      }
    }
  },
  /** The operand gets -Y' G Y'. */
  inverse(g, at, { data: y, dims: [n] }, to) {
    for (let k = 0; k < n; k++) {
      for (let j = 0; j < n; j++) {
        let sum = 0;
        for (let m = 0; m < n; m++) sum += g[at + k * n + m] * y[j * n + m];
        for (let i = 0; i < n; i++) g[to + i * n + j] -= y[k * n + i] * sum;
      }
    }
  },
  determinant(g, at, y, to, a) {
    if (g[at] === 0) return;
    const [n] = a.dims;
    const { data } = inverse(a);
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) g[to + i * n + j] += g[at] * y * data[j * n + i];
  },
  /** The factorisation's own steps, backwards. So only the lower triangle, which is all it reads, gets any. */
  cholesky(g, at, { data: l, dims: [n] }, to) {
    const pending = g.slice(at, at + n * n);
    for (let i = n - 1; i >= 0; i--) {
      for (let j = i; j >= 0; j--) {
        if (pending[i * n + j] === 0) continue;
        const rest = pending[i * n + j] / (i === j ? 2 * l[j * n + j] : l[j * n + j]);
        if (i !== j) pending[j * n + j] -= rest * l[i * n + j];
        g[to + i * n + j] += rest;
        for (let k = 0; k < j; k++) {
          pending[i * n + k] -= rest * l[j * n + k];
          pending[j * n + k] -= rest * l[i * n + k];
        }
      }
    }
  },
};
