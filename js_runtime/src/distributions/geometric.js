import { standardExponential } from "../random/index.js";
import { Distribution } from "./distribution.js";
import { isCount, isProbability, refuse } from "./parameters.js";

/** @param {number} p */
function check(p) {
  if (!isProbability(p) || p === 0) refuse("Geometric", "probability", p, "above 0 and at most 1");
}

/** @param {number} p */
export function drawGeometric(p) {
  check(p);
  return Math.floor(standardExponential() / -Math.log1p(-p));
}

/**
 * @param {any} value
 * @param {number} p
 */
export function scoreGeometric(value, p) {
  check(p);
  if (!isCount(value)) return -Infinity;
  return value === 0 ? Math.log(p) : Math.log(p) + value * Math.log1p(-p);
}

/**
 * The number of failures before the first success.
 * @extends {Distribution<number>}
 */
export class Geometric extends Distribution {
  /** @param {number} p */
  constructor(p) {
    super();
    check(p);
    this.p = p;
  }

  sample() {
    return drawGeometric(this.p);
  }

  /** @param {unknown} value */
  score(value) {
    return scoreGeometric(value, this.p);
  }
}

/** @type {import("./distribution.js").Slopes} */
export const slopesGeometric = [() => 0, (k, p) => 1 / p - (k === 0 ? 0 : k / (1 - p))];
