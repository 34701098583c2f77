// The generator: xoshiro128** (Blackman and Vigna), run in batches so that its state stays in registers.
//
// The step is written out in both loops: an exponential took 7 ns to make from a buffer of raw words, and 4 ns so.
// The loops name their arrays directly, which made them a third faster than taking them as arguments.

export const BATCH = 512;
export const LAYERS = 1024;

/** A batch each of uniform, exponential and normal variates. */
export const variates = new Float64Array(3 * BATCH);
/** For the layers of both ziggurats: the width over 2^31. */
export const units = new Float64Array(2 * LAYERS);
/** For the same layers: the least position that may lie outside the density. */
export const limits = new Int32Array(2 * LAYERS);
/** `slot * LAYERS + layer`, for each of the latest candidates that is at or past its limit. */
export const doubtful = new Int32Array(BATCH);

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

/** Some bits of the state. */
export function generatorWord() {
  return state[0] >>> 2;
}

/** Gives a function that puts the state and the batches back as they are now. */
export function keepGenerator() {
  const words = state.slice();
  const batches = variates.slice();
  return () => {
    state.set(words);
    variates.set(batches);
  };
}

/** Makes the first batch: numbers strictly between 0 and 1, one for each word of the stream. */
export function fillUniform() {
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  for (let i = 0; i < BATCH; i++) {
    const scrambled = Math.imul(b, 5);
    const word = Math.imul((scrambled << 7) | (scrambled >>> 25), 9);
    variates[i] = (word + 2147483648.5) * 2 ** -32;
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
 * Makes a batch of signed candidates from a ziggurat. The word gives the position; the layer is the top ten bits
 * of the xoshiro128+ output, which comes from other words of the state.
 * @param {number} start The batch's first slot.
 * @param {number} base The ziggurat's first layer.
 * @returns {number} How many are doubtful.
 */
export function fillCandidates(start, base) {
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  let count = 0;
  for (let i = 0; i < BATCH; i++) {
    const scrambled = Math.imul(b, 5);
    const word = Math.imul((scrambled << 7) | (scrambled >>> 25), 9);
    const layer = (a + d) >>> 22;
    variates[start | i] = (word + 0.5) * units[base | layer];
    if ((word ^ (word >> 31)) >= limits[base | layer]) doubtful[count++] = i * LAYERS + layer;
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
