// Special functions and constants that several families need.

export const LOG_PI = 1.1447298858494002;
export const HALF_LOG_TWO_PI = 0.9189385332046728;

const TABULATED = 16384;
/** Filled on demand: 0 marks an entry that is not known yet. */
const logFactorials = new Float64Array(TABULATED);

/** @param {number} n A whole number, at least 0. */
export function logFactorial(n) {
  if (n >= TABULATED) return stirling(n + 1);
  if (n > 1 && logFactorials[n] === 0) tabulate(n);
  return logFactorials[n];
}

/** @param {number} n */
function tabulate(n) {
  if (n > 18) {
    logFactorials[n] = stirling(n + 1);
    return;
  }
  let product = 1;
  for (let i = 2; i <= n; i++) product *= i;
  logFactorials[n] = Math.log(product);
}

/**
 * Stirling's series for the log of the gamma function, good to the last digit from 10 upward.
 * @param {number} x
 */
function stirling(x) {
  const r = 1 / x;
  const s = r * r;
  const series =
    1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s * (1 / 1188 - s * (691 / 360360)))));
  return (x - 0.5) * Math.log(x) - x + HALF_LOG_TWO_PI + r * series;
}

/**
 * The log of the absolute value of the gamma function.
 * @param {number} x
 * @returns {number}
 */
export function logGamma(x) {
  if (x <= 0) {
    return Number.isInteger(x)
      ? Infinity
      : LOG_PI - Math.log(Math.abs(Math.sin(Math.PI * x))) - logGamma(1 - x);
  }
  if ((x | 0) === x) return logFactorial(x - 1);
  if (x >= 10) return x === Infinity ? x : stirling(x);
  let product = 1;
  for (; x < 10; x++) product *= x;
  return stirling(x) - Math.log(product);
}

/**
 * `log(exp(a) + exp(b))`, without overflow.
 * @param {number} a
 * @param {number} b
 */
export function logAddExp(a, b) {
  if (a === b) return a + Math.LN2;
  return a > b ? a + Math.log1p(Math.exp(b - a)) : b + Math.log1p(Math.exp(a - b));
}

/**
 * The log of the sum of the exponentials: `-Infinity` for no terms, NaN if any term is.
 * @param {ArrayLike<number>} terms
 */
export function logSumExp(terms) {
  let largest = -Infinity;
  for (let i = 0; i < terms.length; i++) largest = Math.max(largest, terms[i]);
  if (!Number.isFinite(largest)) return largest;
  let sum = 0;
  for (let i = 0; i < terms.length; i++) sum += terms[i] === largest ? 1 : Math.exp(terms[i] - largest);
  return largest + Math.log(sum);
}

/**
 * The derivative of `logGamma`, by its asymptotic series once the recurrence has made the argument large.
 * @param {number} x
 * @returns {number}
 */
export function digamma(x) {
  if (x < 0) return digamma(1 - x) - Math.PI / Math.tan(Math.PI * x);
  let shifted = 0;
  for (; x < 10; x++) shifted -= 1 / x;
  const r = 1 / (x * x);
  const series =
    r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r * (1 / 240 - r * (1 / 132 - (r * 691) / 32760)))));
  return shifted + Math.log(x) - 0.5 / x - series;
}
