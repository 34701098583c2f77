import { uniform } from "../random/index.js";
import { Distribution } from "./distribution.js";
import { demand, isCount, isNonNegative, NON_NEGATIVE } from "./parameters.js";
import { rememberedLog } from "./remembered-log.js";
import { HALF_LOG_TWO_PI, logFactorial } from "./special.js";

/** The least mean for which transformed rejection is valid. */
const REJECTION_FROM = 10;

/** @param {number} mean */
function fail(mean) {
  demand("Poisson", "mean", mean, NON_NEGATIVE);
}

/** @param {number} mean */
export function drawPoisson(mean) {
  if (!isNonNegative(mean)) fail(mean);
  if (mean >= REJECTION_FROM) return byRejection(mean);
  let u = uniform();
  // The chance of 0 is at least 1 - mean, which often settles the draw without an exponential.
  if (u < 1 - mean) return 0;
  let k = 0;
  for (let mass = Math.exp(-mean); u > mass; mass *= mean / ++k) u -= mass;
  return k;
}

/**
 * Hörmann's transformed rejection with squeeze (PTRS, 1993), in constant expected time.
 * @param {number} mean
 */
function byRejection(mean) {
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  const squeeze = 0.9277 - 3.6224 / (b - 2);
  for (;;) {
    const u = uniform() - 0.5;
    const v = uniform();
    const margin = 0.5 - Math.abs(u);
    const k = Math.floor(((2 * a) / margin + b) * u + mean + 0.43);
    if (margin >= 0.07 && v <= squeeze) return k;
    if (k < 0 || (margin < 0.013 && v > margin)) continue;
    const height = (v * (1.1239 + 1.1328 / (b - 3.4))) / (a / (margin * margin) + b);
    if (Math.log(height) <= logMass(k, mean)) return k;
  }
}

/**
 * @param {number} k
 * @param {number} mean
 */
function logMass(k, mean) {
  if (k < 1e6 || mean < 1e5) return k * rememberedLog(mean) - mean - logFactorial(k);
  // Here the three terms above would cancel; Stirling's series lets them do so on paper.
  return k - mean - k * Math.log1p((k - mean) / mean) - 0.5 * Math.log(k) - HALF_LOG_TWO_PI - 1 / (12 * k);
}

/**
 * @param {any} value
 * @param {number} mean
 */
export function scorePoisson(value, mean) {
  if (!isNonNegative(mean)) fail(mean);
  if (value === 0) return 0 - mean;
  return isCount(value) ? logMass(value, mean) : -Infinity;
}

/** @extends {Distribution<number>} */
export class Poisson extends Distribution {
  /** @param {number} mean */
  constructor(mean) {
    super();
    if (!isNonNegative(mean)) fail(mean);
    this.mu = mean;
  }

  sample() {
    return drawPoisson(this.mu);
  }

  /** @param {unknown} value */
  score(value) {
    return scorePoisson(value, this.mu);
  }
}

/** @type {import("./distribution.js").Slopes} */
export const slopesPoisson = [() => 0, (k, mean) => (k === 0 ? 0 : k / mean) - 1];
