// The integral of a log-concave function over a half-line.

/** How far below its peak the log of the integrand is followed. */
const NEGLIGIBLE = 25;
const TOLERANCE = 1e-6;
const MOST_HALVINGS = 30;

/**
 * The log of the integral of `exp(f)` from `start` upwards.
 * @param {(x: number) => number} f Concave, and falling in the end.
 * @param {number} start
 */
export function logIntegralFrom(f, start) {
  const mode = peakOf(f, start);
  const peak = f(mode);
  if (peak === -Infinity) return peak;
  const scaled = (/** @type {number} */ x) => Math.exp(f(x) - peak);
  let total = 0;
  for (const direction of [-1, 1]) {
    let reach = direction * 2 ** -10;
    while (mode + reach > start && f(mode + reach) > peak - NEGLIGIBLE) reach *= 4;
    const end = Math.max(mode + reach, start);
    total += Math.abs(simpson(scaled, mode, end, 1, scaled((mode + end) / 2), scaled(end), 0));
  }
  return peak + Math.log(total);
}

/** @type {(f: (x: number) => number, start: number) => number} */
function peakOf(f, start) {
  let width = 1;
  while (f(start + 2 * width) > f(start + width)) width *= 2;
  let [low, high] = [start, start + 2 * width];
  // The search may stop once the ends are as high as the middle, to well within a factor of two.
  for (let i = 0; i < 100; i++) {
    const [left, right] = [(2 * low + high) / 3, (low + 2 * high) / 3];
    const [atLeft, atRight] = [f(left), f(right)];
    if (Math.max(atLeft, atRight) - Math.min(f(low), f(high)) < 0.1) break;
    if (atLeft < atRight) low = left;
    else high = right;
  }
  return (low + high) / 2;
}

/**
 * Adaptive Simpson's rule from `a` to `b`, given `g` at both and half-way.
 * @type {(g: (x: number) => number, a: number, b: number, ga: number, gm: number, gb: number, depth: number)
 *   => number}
 */
function simpson(g, a, b, ga, gm, gb, depth) {
  const middle = (a + b) / 2;
  const [left, right] = [g((a + middle) / 2), g((middle + b) / 2)];
  const coarse = (ga + 4 * gm + gb) / 6;
  const fine = (ga + 4 * left + 2 * gm + 4 * right + gb) / 12;
  if (depth === MOST_HALVINGS || !(Math.abs(fine - coarse) > TOLERANCE * 2 ** depth)) {
    return (b - a) * (fine + (fine - coarse) / 15);
  }
  return simpson(g, a, middle, ga, left, gm, depth + 1) + simpson(g, middle, b, gm, right, gb, depth + 1);
}
