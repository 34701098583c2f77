// Which rows stand for a table that is too long to record. None of this draws a random number, so a seed gives
// the same run whether or not charts are recorded.

/** @typedef {{rows: number[], weights: number[]}} Selection */

/**
 * @param {number[]} weights
 * @param {number} most
 * @returns {Selection} The heaviest rows, heaviest first, with their own weights.
 */
export function likeliest(weights, most) {
  const rows = weights.map((_, i) => i).sort((i, j) => weights[j] - weights[i]);
  rows.length = Math.min(rows.length, most);
  return { rows, weights: rows.map((i) => weights[i]) };
}

/**
 * Heavy rows are kept as they are, and the light ones are resampled at equal steps of weight (Fearnhead and
 * Clifford, 2003). The weight up to any place in `order` moves by less than 1/`most` of the whole.
 * @param {number[]} order Every row, once.
 * @param {number[]} weights
 * @param {number} most
 * @returns {Selection}
 */
export function resampled(order, weights, most) {
  const step = stepFor(weights, most);
  /** @type {Selection} */
  const kept = { rows: [], weights: [] };
  let gathered = step / 2;
  for (const row of order) {
    if (weights[row] === 0) continue;
    if (weights[row] < step) {
      gathered += weights[row];
      if (gathered < step) continue;
      gathered -= step;
    }
    kept.rows.push(row);
    kept.weights.push(Math.max(weights[row], step));
  }
  return kept;
}

/**
 * The weight at which the heavier rows, and the steps that the lighter ones fill, number `most`.
 * @param {number[]} weights More than `most`.
 * @param {number} most
 */
function stepFor(weights, most) {
  const rising = Float64Array.from(weights).sort();
  let sum = 0;
  const sums = rising.map((weight) => (sum += weight));
  let last = rising.length - 1;
  let places = most;
  for (; places > 1 && rising[last] > sums[last] / places; places--) last--;
  return sums[last] / places;
}

/**
 * The ends, the lowest and the highest of each stretch of a line, so that it loses no peak.
 * @param {number[]} order Every row, line after line, each from left to right.
 * @param {any[]} heights
 * @param {unknown[] | undefined} lines The line that each row is on.
 * @param {number} most
 */
export function outline(order, heights, lines, most) {
  const length = Math.ceil((4 * order.length) / most);
  const kept = [];
  for (let start = 0, end = 0; start < order.length; start = end) {
    let [low, high] = [start, start];
    for (; end < Math.min(start + length, order.length); end++) {
      if (lines?.[order[end]] !== lines?.[order[start]]) break;
      if (heights[order[end]] < heights[order[low]]) low = end;
      if (heights[order[end]] > heights[order[high]]) high = end;
    }
    for (const place of new Set([start, Math.min(low, high), Math.max(low, high), end - 1]))
      kept.push(order[place]);
  }
  return kept;
}
