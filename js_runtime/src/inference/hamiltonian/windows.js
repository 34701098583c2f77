// Warm-up is cut into windows, and each ends with a new metric.

/** Until this share of warm-up is over, the chain may still be on its way to the posterior. */
const APPROACH_SHARE = 0.1;
const APPROACH_WINDOW = 10;
const FIRST_WINDOW = 25;
/** In this last share, only the step size changes. */
const CLOSING_SHARE = 0.1;
const LEAST_CLOSING = 15;

/** @typedef {{end: number, approaches: boolean}} Window `end` counts iterations from the start of warm-up. */

/**
 * Short windows for the approach, and then ones that double. The last takes what a further one could not fill.
 * @param {number} iterations
 */
export function windowsOf(iterations) {
  const last = iterations - Math.max(Math.floor(CLOSING_SHARE * iterations), LEAST_CLOSING);
  const approach = Math.min(Math.max(APPROACH_SHARE * iterations, 3 * APPROACH_WINDOW), last);
  /** @type {Window[]} */
  const windows = [];
  let end = 0;
  while (end + APPROACH_WINDOW <= approach) {
    end += APPROACH_WINDOW;
    windows.push({ end, approaches: true });
  }
  for (let length = FIRST_WINDOW; end + length <= last; length *= 2) {
    end = end + 3 * length > last ? last : end + length;
    windows.push({ end, approaches: false });
  }
  return windows;
}
