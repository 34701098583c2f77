// A logarithm costs about as much as the rest of a score, and a model scores many values against the same
// few parameters. So the latest logarithms are kept in a small table, indexed by the argument's bits.

const SLOTS = 256;

/** Pairs of an argument and its logarithm. */
const table = new Float64Array(2 * SLOTS).fill(Number.NaN);
const float = new Float64Array(1);
const words = new Int32Array(float.buffer);

/**
 * Equal to `Math.log(x)`.
 * @param {number} x
 */
export function rememberedLog(x) {
  float[0] = x;
  const slot = (Math.imul(words[0] ^ words[1], 0x9e3779b1) >>> 24) << 1;
  if (table[slot] !== x) {
    table[slot] = x;
    table[slot + 1] = Math.log(x);
  }
  return table[slot + 1];
}
