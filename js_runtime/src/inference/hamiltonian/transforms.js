// Maps from all of space onto a support, and back. They take tracked numbers, so a bound may be one.
//
// The logs of the distances to the bounds are exact even where the value has rounded to an end (`ends.js`).

import { ALMOST_ONE, LOG_TINY, TINY } from "../../distributions/ends.js";
import { gapAt } from "../../distributions/logit-normal.js";
import { logAddExp } from "../../distributions/special.js";
import { add, differentiable, exp, mul, sub } from "../../gradients/scalars.js";
import { edge, node, plain } from "../../gradients/tape.js";
import { standardExponential, standardNormal } from "../../random/index.js";

export const logSigmoid = differentiable((u) => -logAddExp(0, -u), [(_, u) => 1 / (1 + Math.exp(u))]);

/** @param {any} u */
export function toPositive(u) {
  return plain(u) > LOG_TINY ? exp(u) : TINY;
}

/** @type {(u: any, a: any, b: any) => {value: any, logBelow: any, logAbove: any}} As shares of the width. */
export function toInterval(u, a, b) {
  const logBelow = logSigmoid(u);
  const logAbove = logSigmoid(sub(0, u));
  const inward = plain(u) < 0 ? 1 : -1;
  const bound = inward > 0 ? a : b;
  const distance = mul(sub(b, a), exp(inward > 0 ? logBelow : logAbove));
  const gap = gapAt(plain(bound), inward);
  return { value: add(bound, mul(inward, plain(distance) > gap ? distance : gap)), logBelow, logAbove };
}

/**
 * Each coordinate breaks a share off what is left of a stick. The log Jacobian is the sum of the `logs`.
 * @param {any[]} coordinates One fewer than the entries.
 */
export function toSimplex(coordinates) {
  let logRest = 0;
  const logs = coordinates.map((u, i) => {
    const logit = sub(u, Math.log(coordinates.length - i));
    const log = add(logRest, logSigmoid(logit));
    logRest = add(logRest, logSigmoid(sub(0, logit)));
    return log;
  });
  logs.push(logRest);
  return { entries: logs.map(toShare), logs };
}

/** @param {any} log Of an entry of a simplex. */
export function toShare(log) {
  return plain(log) > -Number.EPSILON ? ALMOST_ONE : toPositive(log);
}

/**
 * The log of a value's distance from a bound. An end stands for a whole tail, so a point of that is drawn.
 * @param {number} value
 * @param {number} bound
 * @param {1 | -1} inward
 * @param {number} power The tail's mass within a distance grows as this power of it.
 */
export function logDistance(value, bound, inward, power) {
  if (!isEnd(value, bound, inward)) return Math.log(inward * (value - bound));
  const gap = gapAt(bound, inward);
  return Math.log(gap === TINY ? gap : 1.5 * gap) - standardExponential() / power;
}

/** @type {(value: number, bound: number, inward: 1 | -1) => boolean} */
export function isEnd(value, bound, inward) {
  return inward * (value - bound) <= gapAt(bound, inward);
}

/** @type {(mu: number, sigma: number, limit: number, side: 1 | -1) => number} A Gaussian draw beyond a limit. */
export function gaussianBeyond(mu, sigma, limit, side) {
  const least = (side * (limit - mu)) / sigma;
  for (;;) {
    const z = least < 1 ? standardNormal() : least + standardExponential() / least;
    const isKept = least < 1 ? z >= least : (z - least) ** 2 < 2 * standardExponential();
    if (isKept) return mu + side * sigma * z;
  }
}

/** @param {number[]} logs Of a simplex's entries. */
export function fromSimplex(logs) {
  const coordinates = [];
  let logRest = logs[logs.length - 1];
  for (let i = logs.length - 2; i >= 0; i--) {
    coordinates.push(logs[i] - logRest + Math.log(logs.length - 1 - i));
    logRest = logAddExp(logRest, logs[i]);
  }
  return coordinates.reverse();
}

/**
 * Folds the line between two constant bounds, of which the upper may be infinite. To go straight on along the
 * line is to bounce off them.
 * @type {(u: any, a: number, b: number) => any}
 */
export function folded(u, a, b) {
  const x = plain(u);
  if (x >= a && x <= b) return u;
  const period = 2 * (b - a);
  const offset = Math.abs(x - a) % period;
  const isReturning = offset > b - a;
  edge(u, x < a === isReturning ? 1 : -1);
  return node(Math.min(a + (isReturning ? period - offset : offset), b));
}
