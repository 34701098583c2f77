import { uniform } from "../random/index.js";
import { Distribution } from "./distribution.js";
import { COUNT, demand, isCount, isProbability, PROBABILITY } from "./parameters.js";
import { rememberedLog } from "./remembered-log.js";
import { logFactorial } from "./special.js";

/** The least mean for which transformed rejection is valid. */
const REJECTION_FROM = 10;

/**
 * @param {number} n
 * @param {number} p
 */
function check(n, p) {
  if (isCount(n) && isProbability(p)) return;
  demand("Binomial", "number of trials", n, COUNT);
  demand("Binomial", "probability", p, PROBABILITY);
}

/**
 * @param {number} n
 * @param {number} p
 */
export function drawBinomial(n, p) {
  check(n, p);
  const rarer = p > 0.5 ? 1 - p : p;
  const mean = n * rarer;
  const count = mean === 0 ? 0 : mean < REJECTION_FROM ? byInversion(n, rarer) : byRejection(n, rarer);
  return p > 0.5 ? n - count : count;
}

/**
 * @param {number} n
 * @param {number} p At most a half.
 */
function byInversion(n, p) {
  let u = uniform();
  // The chance of no success is at least 1 - np, which often settles the draw without an exponential.
  if (u < 1 - n * p) return 0;
  const odds = p / (1 - p);
  let mass = Math.exp(n * Math.log1p(-p));
  let k = 0;
  while (u > mass && k < n) {
    u -= mass;
    mass *= (odds * (n - k)) / (k + 1);
    k++;
  }
  return k;
}

/**
 * Hörmann's transformed rejection with squeeze (BTRS, 1993), in constant expected time.
 * @param {number} n
 * @param {number} p At most a half.
 */
function byRejection(n, p) {
  const deviation = Math.sqrt(n * p * (1 - p));
  const b = 1.15 + 2.53 * deviation;
  const a = -0.0873 + 0.0248 * b + 0.01 * p;
  const centre = n * p + 0.5;
  const squeeze = 0.92 - 4.2 / b;
  for (;;) {
    const u = uniform() - 0.5;
    const v = uniform();
    const margin = 0.5 - Math.abs(u);
    const k = Math.floor(((2 * a) / margin + b) * u + centre);
    if (margin >= 0.07 && v <= squeeze) return k;
    if (k < 0 || k > n) continue;
    const height = (v * (2.83 + 5.1 / b) * deviation) / (a / (margin * margin) + b);
    const mode = Math.floor((n + 1) * p);
    const logRatio = logFactorialRatio(mode, k) + logFactorialRatio(n - mode, n - k);
    if (Math.log(height) <= logRatio + (k - mode) * Math.log(p / (1 - p))) return k;
  }
}

/**
 * `log(a! / b!)`. For huge arguments the two logs would cancel, so the series are subtracted by hand.
 * @param {number} a
 * @param {number} b
 */
function logFactorialRatio(a, b) {
  if (a < 1e6 || b < 1e6) return logFactorial(a) - logFactorial(b);
  return (b + 0.5) * Math.log1p((a - b) / b) + (a - b) * (Math.log(a) - 1) + (1 / a - 1 / b) / 12;
}

/**
 * @param {any} value
 * @param {number} n
 * @param {number} p
 */
export function scoreBinomial(value, n, p) {
  check(n, p);
  if (!isCount(value) || value > n) return -Infinity;
  const failures = n - value;
  if (value === 0) return n === 0 ? 0 : n * Math.log1p(-p);
  if (failures === 0) return n * Math.log(p);
  const ways = logFactorialRatio(n, Math.max(value, failures)) - logFactorial(Math.min(value, failures));
  return ways + value * rememberedLog(p) + failures * Math.log1p(-p);
}

/** @extends {Distribution<number>} */
export class Binomial extends Distribution {
  /**
   * @param {number} n
   * @param {number} p
   */
  constructor(n, p) {
    super();
    check(n, p);
    this.n = n;
    this.p = p;
  }

  sample() {
    return drawBinomial(this.n, this.p);
  }

  /** @param {unknown} value */
  score(value) {
    return scoreBinomial(value, this.n, this.p);
  }

  supportSize() {
    return this.n + 1;
  }

  /** @param {number} index */
  valueAt(index) {
    return index;
  }
}

/** @type {import("./distribution.js").Slopes} */
export const slopesBinomial = [
  () => 0,
  () => 0,
  (k, n, p) => (k === 0 ? 0 : k / p) - (k === n ? 0 : (n - k) / (1 - p)),
];
