import { standardExponential } from "../random/index.js";

/**
 * The Metropolis-Hastings test, which every chain shares. A ratio of NaN is refused.
 * @param {number} logRatio
 */
export function accepts(logRatio) {
  return logRatio >= 0 || logRatio > -standardExponential();
}
