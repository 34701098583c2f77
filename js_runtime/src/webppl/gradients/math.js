// `Math` as a value, `ad`, `numeric` and `util`. Loading this replaces their entries.

import { logSumExp, productSlope, reduction } from "../../gradients/reductions.js";
import { differentiable, isStep, SLOPES } from "../../gradients/scalars.js";
import { isBoxed, isTracked, plain, unboxed } from "../../gradients/tape.js";
import { bySurface, byValue, stripped } from "../../gradients/values.js";
import { extendedMath } from "../environment.js";
import { ad, numeric } from "../tensor-functions.js";
import { util } from "../util.js";

const VARIADIC = new Set(["hypot", "max", "min"]);
const sum = reduction(numeric.sum, () => 1);

/** @type {(name: string, compute: (...operands: any[]) => any) => Function} */
function tracking(name, compute) {
  if (!(name in SLOPES) || isStep(name)) return bySurface(compute);
  const operation = differentiable(compute, SLOPES[name]);
  if (!VARIADIC.has(name)) return operation;
  return (/** @type {any[]} */ ...operands) =>
    operands.some(isTracked) ? operands.reduce((a, b) => operation(a, b), compute()) : compute(...operands);
}

/** @type {Record<string, any>} */
const scalar = extendedMath;
for (const name of Object.getOwnPropertyNames(scalar)) {
  if (typeof scalar[name] === "function" && name !== "random") scalar[name] = tracking(name, scalar[name]);
}
scalar.plus = differentiable(Number, [() => 1]);
scalar.sum = (/** @type {any[]} */ ...terms) =>
  sum(terms.length === 1 && Array.isArray(terms[0]) ? terms[0] : terms);

Object.assign(ad, { value: unboxed, valueRec: stripped, isLifted: isBoxed });

const { lnfact } = numeric;
Object.assign(numeric, {
  sum,
  _sum: sum,
  product: reduction(numeric.product, productSlope),
  lnfact: (/** @type {any} */ n) =>
    isTracked(n) && plain(n) >= 1 ? scalar.logGamma(scalar.add(n, 1)) : lnfact(plain(n)),
  logaddexp: differentiable(numeric.logaddexp, SLOPES.logAddExp),
  _logsumexp: logSumExp,
});

Object.assign(util, { sum, logsumexp: logSumExp, warn: byValue(util.warn) });
for (const name of /** @type {const} */ (["isInteger", "isTensor", "isVector", "isMatrix"])) {
  Object.assign(util, { [name]: bySurface(util[name]) });
}
