// The generator: xoshiro128** (Blackman and Vigna), run in batches so that its state stays in registers.

const state = new Int32Array([0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344]);

/**
 * Spreads a seed over the state with SplitMix64, so that neighbouring seeds give unrelated streams.
 * @param {number} seed
 */
export function seedBits(seed) {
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
 * Writes the next `count` words of the stream.
 * @param {Int32Array} words
 * @param {number} count
 */
export function fillBits(words, count) {
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  for (let i = 0; i < count; i++) {
    const scrambled = Math.imul(b, 5);
    words[i] = Math.imul((scrambled << 7) | (scrambled >>> 25), 9);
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
