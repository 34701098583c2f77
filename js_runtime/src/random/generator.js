// The generator: xoshiro128** (Blackman and Vigna), run in batches so that its state stays in registers.
//
// The step is written out in both loops: an exponential took 7 ns to make from a buffer of raw words, and 4 ns so.

const state = new Int32Array([0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344]);

/**
 * Spreads a seed over the state with SplitMix64, so that neighbouring seeds give unrelated streams.
 * @param {number} seed
 */
export function seedGenerator(seed) {
  let counter = BigInt(seed);
  for (let i = 0; i < 4; i += 2) {
    counter = BigInt.asUintN(64, counter + 0x9e3779b97f4a7c15n);
    let z = BigInt.asUintN(64, (counter ^ (counter >> 30n)) * 0xbf58476d1ce4e5b9n);
    z = BigInt.asUintN(64, (z ^ (z >> 27n)) * 0x94d049bb133111ebn);
    z ^= z >> 31n;
    state[i] = Number(BigInt.asIntN(32, z));
    state[i + 1] = Number(z >> 32n);
  }
}

/**
 * Fills the buffer with numbers strictly between 0 and 1, one for each word of the stream.
 * @param {Float64Array} buffer
 */
export function fillUniform(buffer) {
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  for (let i = 0, size = buffer.length; i < size; i++) {
    const scrambled = Math.imul(b, 5);
    const word = Math.imul((scrambled << 7) | (scrambled >>> 25), 9);
    buffer[i] = (word + 2147483648.5) * 2 ** -32;
    const shifted = b << 9;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = (d << 11) | (d >>> 21);
  }
  state[0] = a;
  state[1] = b;
  state[2] = c;
  state[3] = d;
}

/**
 * Fills the buffer with signed candidates from a ziggurat of 256 layers. The word gives the position; the layer
 * is the top byte of the xoshiro128+ output, which comes from other words of the state.
 * @param {Float64Array} buffer
 * @param {Float64Array} units Each layer's width over 2^31.
 * @param {Int32Array} limits The least position in each layer that may lie outside the density.
 * @param {Int32Array} doubtful Receives `slot * 256 + layer` for each candidate at or past its limit.
 * @returns {number} How many of those there are.
 */
export function fillCandidates(buffer, units, limits, doubtful) {
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  let count = 0;
  for (let i = 0, size = buffer.length; i < size; i++) {
    const scrambled = Math.imul(b, 5);
    const word = Math.imul((scrambled << 7) | (scrambled >>> 25), 9);
    const layer = (a + d) >>> 24;
    buffer[i] = (word + 0.5) * units[layer];
    if ((word ^ (word >> 31)) >= limits[layer]) doubtful[count++] = (i << 8) | layer;
    const shifted = b << 9;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = (d << 11) | (d >>> 21);
  }
  state[0] = a;
  state[1] = b;
  state[2] = c;
  state[3] = d;
  return count;
}
