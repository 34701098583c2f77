/**
 * The standard deviation of weighted numbers, at any scale.
 * @param {number[]} numbers Finite.
 * @param {number[]} weights Normalised.
 */
export function deviation(numbers, weights) {
  // Squares overflow above 1e154 and vanish below 1e-162. Dividing by a power of two is exact.
  const largest = numbers.reduce((most, x, i) => (weights[i] > 0 ? Math.max(most, Math.abs(x)) : most), 0);
  const unit = largest > 0 ? 2 ** Math.min(Math.floor(Math.log2(largest)), 1023) : 1;
  const scaled = numbers.map((x, i) => (weights[i] > 0 ? x / unit : 0));
  const mean = scaled.reduce((sum, x, i) => sum + weights[i] * (x - scaled[0]), 0) + scaled[0];
  return unit * Math.sqrt(scaled.reduce((sum, x, i) => sum + weights[i] * (x - mean) ** 2, 0));
}
