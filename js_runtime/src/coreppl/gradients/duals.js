// Forward-mode differentiation. See the compiler's `transform/duals.py` for the code that calls this.
//
// Each `diff` has a tag, which is above those of all that enclose it. A dual number belongs to one tag, and its
// two parts are plain numbers, dual numbers of lower tags, or tracked ones. So `diff` nests, and NUTS can
// differentiate through it.

import { logGamma } from "../../distributions/special.js";
import { ModelError } from "../../errors.js";
import * as taped from "../../gradients/scalars.js";
import { differentiable, SLOPES } from "../../gradients/scalars.js";
import { plain } from "../../gradients/tape.js";
import { stripped } from "../../gradients/values.js";
import { power } from "../numbers.js";

/** @typedef {any} Real A number, a `Dual` or a `Tracked`. */
/** @typedef {(result: Real, a: Real, b: Real) => Real} Slope */

/** @returns {never} */
export function refuseToUse() {
  throw new ModelError(
    "this has no derivative, but it is given a value that depends on the argument of a `diff`",
    "`diff` passes through arithmetic, but not through distributions, weights or matrices",
  );
}

export class Dual {
  /**
   * @param {number} tag
   * @param {Real} value
   * @param {Real} tangent
   */
  constructor(tag, value, tangent) {
    this.tag = tag;
    this.value = value;
    this.tangent = tangent;
  }

  /** What would silently take it for a constant cannot read it at all. */
  [Symbol.toPrimitive]() {
    refuseToUse();
  }

  /** See `reuse/states.js`. */
  asState() {
    return this;
  }

  /** See `stripped`. */
  untracked() {
    const [value, tangent] = [stripped(this.value), stripped(this.tangent)];
    return Object.is(value, this.value) && Object.is(tangent, this.tangent)
      ? this
      : new Dual(this.tag, value, tangent);
  }
}

/** @type {(tag: number, value: Real, tangent: Real) => Real} */
export function dual(tag, value, tangent) {
  return tangent === 0 ? value : new Dual(tag, value, tangent);
}

/** @type {(x: Real) => number} */
export function tagOf(x) {
  return typeof x === "object" && x.constructor === Dual ? x.tag : 0;
}

/** @type {(x: Real) => number} */
export function numberIn(x) {
  return tagOf(x) > 0 ? numberIn(x.value) : plain(x);
}

/** @type {(tag: number, x: Real) => Real} No tag of `x` may be higher, here and in the next. */
function valueFor(tag, x) {
  return tagOf(x) === tag ? x.value : x;
}

/** @type {(tag: number, x: Real) => Real} */
export function tangentFor(tag, x) {
  return tagOf(x) === tag ? x.tangent : 0;
}

// Sums and products are most of the work. Through `lifted`, V8 would not inline them.

/** @type {(a: Real, b: Real) => Real} */
function add(a, b) {
  return typeof a === "number" && typeof b === "number" ? a + b : addBoxes(a, b);
}

/** @type {(a: Real, b: Real) => Real} */
function addBoxes(a, b) {
  const tag = Math.max(tagOf(a), tagOf(b));
  if (tag === 0) return taped.add(a, b);
  return dual(tag, add(valueFor(tag, a), valueFor(tag, b)), add(tangentFor(tag, a), tangentFor(tag, b)));
}

/** @type {(a: Real, b: Real) => Real} */
function mul(a, b) {
  return typeof a === "number" && typeof b === "number" ? a * b : mulBoxes(a, b);
}

/** @type {(a: Real, b: Real) => Real} */
function mulBoxes(a, b) {
  const tag = Math.max(tagOf(a), tagOf(b));
  if (tag === 0) return taped.mul(a, b);
  if (tagOf(a) < tag) return dual(tag, mul(a, b.value), mul(a, b.tangent));
  if (tagOf(b) < tag) return dual(tag, mul(a.value, b), mul(a.tangent, b));
  return dual(tag, mul(a.value, b.value), add(mul(a.tangent, b.value), mul(a.value, b.tangent)));
}

/**
 * As on the tape, a slope of 0 outweighs an infinite one. The flat end of a steep logistic curve has both.
 * @type {(slope: Real, tangent: Real) => Real}
 */
function chained(slope, tangent) {
  if (slope === 0) return 0;
  const product = mul(slope, tangent);
  return Number.isNaN(numberIn(product)) && numberIn(slope) === 0 ? 0 : product;
}

/**
 * A function of one or two numbers, made to take dual and tracked ones.
 * @param {string} name In `SLOPES`.
 * @param {(a: number, b: number) => number} compute
 * @param {Slope[]} [curves] Its slopes again, for where they are differentiated in turn, if they are not steps.
 * @returns {(a: Real, b?: Real) => Real}
 */
function lifted(name, compute, curves) {
  const slopes = SLOPES[name];
  const onTape = differentiable(compute, slopes);
  /** @type {Slope[]} */
  const ofBoxes = curves ?? slopes.map((slope) => (y, a, b) => slope(numberIn(y), numberIn(a), numberIn(b)));
  return function apply(a, b = 0) {
    if (typeof a === "number" && typeof b === "number") return compute(a, b);
    const tag = Math.max(tagOf(a), tagOf(b));
    if (tag === 0) return onTape(a, b);
    const x = valueFor(tag, a);
    const y = valueFor(tag, b);
    /** @type {Real} */
    const result = apply(x, y);
    const rules = typeof x === "number" && typeof y === "number" ? slopes : ofBoxes;
    // An operand that does not vary may well have an infinite slope.
    const first = tagOf(a) === tag ? chained(rules[0](result, x, y), a.tangent) : 0;
    return dual(
      tag,
      result,
      tagOf(b) === tag ? add(first, chained(rules[1](result, x, y), b.tangent)) : first,
    );
  };
}

/**
 * One whose slope is a reciprocal. To divide rounds once, so the result is exactly that of the usual formula.
 * @type {(name: string, compute: (x: number) => number, divisor: (result: Real, x: Real) => Real) => (x: Real) => Real}
 */
function dividing(name, compute, divisor) {
  const onTape = differentiable(compute, SLOPES[name]);
  return function apply(x) {
    if (typeof x === "number") return compute(x);
    if (tagOf(x) === 0) return onTape(x);
    /** @type {Real} */
    const result = apply(x.value);
    return dual(x.tag, result, div(x.tangent, divisor(result, x.value)));
  };
}

const subBoxes = lifted("sub", (a, b) => a - b);
const divBoxes = lifted("div", (a, b) => a / b, [(_, _a, b) => div(1, b), (y, _a, b) => neg(div(y, b))]);

/** @type {(a: Real, b: Real) => Real} */
function sub(a, b) {
  return typeof a === "number" && typeof b === "number" ? a - b : subBoxes(a, b);
}

/** @type {(a: Real, b: Real) => Real} */
function div(a, b) {
  return typeof a === "number" && typeof b === "number" ? a / b : divBoxes(a, b);
}

/** @type {(x: Real) => Real} */
const neg = (x) => mul(-1, x);
/** @type {(x: Real) => Real} */
const square = (x) => mul(x, x);

/** @returns {never} */
function refuseCurve() {
  throw new ModelError("`logGamma` has only a first derivative, but `diff` is being differentiated here");
}

/** @type {Record<string, (a: Real, b?: Real) => Real>} By the names in `SLOPES`. */
export const DUAL = {
  add,
  sub,
  mul,
  div,
  neg,
  abs: lifted("abs", Math.abs),
  max: lifted("max", Math.max),
  min: lifted("min", Math.min),
  exp: lifted("exp", Math.exp, [(y) => y]),
  expm1: lifted("expm1", Math.expm1, [(y) => add(y, 1)]),
  log: dividing("log", Math.log, (_, x) => x),
  log1p: dividing("log1p", Math.log1p, (_, x) => add(1, x)),
  logGamma: lifted("logGamma", logGamma, [refuseCurve]),
  sqrt: dividing("sqrt", Math.sqrt, (y) => mul(2, y)),
  sin: lifted("sin", Math.sin, [(_, x) => DUAL.cos(x)]),
  cos: lifted("cos", Math.cos, [(_, x) => neg(DUAL.sin(x))]),
  tan: lifted("tan", Math.tan, [(y) => add(1, square(y))]),
  tanh: lifted("tanh", Math.tanh, [(y) => sub(1, square(y))]),
  asin: lifted("asin", Math.asin, [(_, x) => div(1, DUAL.sqrt(sub(1, square(x))))]),
  acos: lifted("acos", Math.acos, [(_, x) => div(-1, DUAL.sqrt(sub(1, square(x))))]),
  atan: lifted("atan", Math.atan, [(_, x) => div(1, add(1, square(x)))]),
  atan2: lifted("atan2", Math.atan2, [
    (_, a, b) => div(b, add(square(a), square(b))),
    (_, a, b) => div(neg(a), add(square(a), square(b))),
  ]),
  pow: lifted("pow", power, [
    (_, a, b) => (b === 0 ? 0 : mul(b, DUAL.pow(a, sub(b, 1)))),
    (y, a) => (numberIn(y) === 0 ? 0 : mul(y, DUAL.log(a))),
  ]),
};
