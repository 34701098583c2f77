// The derivatives of functions of numbers, and those functions for operands that may be tracked.

import { digamma } from "../distributions/special.js";
import { edge, isTracked, node, plain } from "./tape.js";

/** @typedef {(result: number, a: number, b: number) => number} Slope */

/** @type {Slope} */
const ZERO = () => 0;
/** @type {Slope} */
const ONE = () => 1;

/** @type {Record<string, Slope[]>} For each function, the derivative in each operand. */
export const SLOPES = {
  abs: [(_, x) => Math.sign(x)],
  acos: [(_, x) => -1 / Math.sqrt(1 - x * x)],
  acosh: [(_, x) => 1 / Math.sqrt(x * x - 1)],
  asin: [(_, x) => 1 / Math.sqrt(1 - x * x)],
  asinh: [(_, x) => 1 / Math.sqrt(x * x + 1)],
  atan: [(_, x) => 1 / (1 + x * x)],
  atanh: [(_, x) => 1 / (1 - x * x)],
  cbrt: [(y) => 1 / (3 * y * y)],
  cos: [(_, x) => -Math.sin(x)],
  cosh: [(_, x) => Math.sinh(x)],
  exp: [(y) => y],
  expm1: [(y) => y + 1],
  fround: [ONE],
  invert: [(y) => -y * y],
  log: [(_, x) => 1 / x],
  log10: [(_, x) => Math.LOG10E / x],
  log1p: [(_, x) => 1 / (1 + x)],
  log2: [(_, x) => Math.LOG2E / x],
  logGamma: [(_, x) => digamma(x)],
  neg: [() => -1],
  pseudoinvert: [(y) => -y * y],
  sigmoid: [(y) => y * (1 - y)],
  sin: [(_, x) => Math.cos(x)],
  sinh: [(_, x) => Math.cosh(x)],
  sqrt: [(y) => 0.5 / y],
  tan: [(y) => 1 + y * y],
  tanh: [(y) => 1 - y * y],
  ...Object.fromEntries(["ceil", "floor", "round", "sign", "trunc"].map((name) => [name, [ZERO]])),

  add: [ONE, ONE],
  sub: [ONE, () => -1],
  mul: [(_, _a, b) => b, (_, a) => a],
  div: [(_, _a, b) => 1 / b, (y, _a, b) => -y / b],
  mod: [ONE, (_, a, b) => -Math.trunc(a / b)],
  atan2: [(_, a, b) => b / (a * a + b * b), (_, a, b) => -a / (a * a + b * b)],
  hypot: [(y, a) => (y === 0 ? 0 : a / y), (y, _a, b) => (y === 0 ? 0 : b / y)],
  logAddExp: [
    (y, a) => (a === -Infinity ? 0 : Math.exp(a - y)),
    (y, _a, b) => (b === -Infinity ? 0 : Math.exp(b - y)),
  ],
  max: [(_, a, b) => (a >= b ? 1 : 0), (_, a, b) => (a >= b ? 0 : 1)],
  min: [(_, a, b) => (a <= b ? 1 : 0), (_, a, b) => (a <= b ? 0 : 1)],
  pow: [
    (_, a, b) => (b === 2 ? 2 * a : b === 0 ? 0 : b * a ** (b - 1)),
    (y, a) => (y === 0 ? 0 : y * Math.log(a)),
  ],
};

/** @param {string} name Of a function in `SLOPES`. */
export function isStep(name) {
  return SLOPES[name][0] === ZERO;
}

/**
 * A function of one or two numbers, made to take tracked ones.
 * @param {(a: any, b?: any) => any} compute
 * @param {Slope[]} slopes
 * @returns {(a: any, b?: any) => any}
 */
export function differentiable(compute, [first, second]) {
  return (a, b) => {
    const x = plain(a);
    const y = plain(b);
    const result = compute(x, y);
    if (isTracked(a)) edge(a, first(result, x, y));
    if (second !== undefined && isTracked(b)) edge(b, second(result, x, y));
    return node(result);
  };
}

export const add = differentiable((a, b) => a + b, SLOPES.add);
export const sub = differentiable((a, b) => a - b, SLOPES.sub);
export const mul = differentiable((a, b) => a * b, SLOPES.mul);
export const div = differentiable((a, b) => a / b, SLOPES.div);
export const exp = differentiable(Math.exp, SLOPES.exp);
export const log = differentiable(Math.log, SLOPES.log);
