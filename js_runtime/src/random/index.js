// Uniform, exponential and normal variates, each from a buffer of its own.
//
// A draw is a load and a decrement, small enough for V8 to inline anywhere. Everything lives in typed arrays
// because V8 boxes a double that sits in a module variable or is returned by a call that was not inlined;
// that is also why a refill returns a count and not the next variate.

import { fillBits, seedBits } from "./bits.js";

const BATCH = 512;
const LAYERS = 256;
const WORD = 2 ** -32;

const uniforms = new Float64Array(BATCH);
const exponentials = new Float64Array(BATCH);
const normals = new Float64Array(BATCH);
/** How many variates each of the three buffers still holds. */
const left = new Int32Array(3);

const uniformWords = new Int32Array(BATCH);
/** A ziggurat draw takes one word for its position and, from the end of this array, one byte for its layer. */
const zigguratWords = new Int32Array(BATCH + BATCH / 4);
const zigguratLayers = new Uint8Array(zigguratWords.buffer, 4 * BATCH);

/** @param {number} seed An integer. */
export function seedRandom(seed) {
  seedBits(seed);
  left.fill(0);
}

/** One of 2^32 equally spaced numbers, strictly between 0 and 1. */
export function uniform() {
  const i = (left[0] || refillUniforms()) - 1;
  left[0] = i;
  return uniforms[i];
}

/** Like `uniform`, with 52 bits: for draws that a program sees, which should not repeat by chance. */
export function fineUniform() {
  return (Math.floor(uniform() * 2 ** 20) + uniform()) * 2 ** -20;
}

/** Exponential with rate 1; never 0. */
export function standardExponential() {
  const i = (left[1] || refillExponentials()) - 1;
  left[1] = i;
  return exponentials[i];
}

export function standardNormal() {
  const i = (left[2] || refillNormals()) - 1;
  left[2] = i;
  return normals[i];
}

/**
 * An integer from 0 to `n - 1`. On the short path, chances differ by at most one part in 2^18.
 * @param {number} n
 */
export function randomBelow(n) {
  return n <= 16384 ? (uniform() * n) | 0 : randomBelowLarge(n);
}

/** @param {number} n */
function randomBelowLarge(n) {
  const range = 2 ** 53;
  if (n > range) return Math.floor(fineUniform() * n);
  const limit = range - (range % n);
  for (;;) {
    const bits = Math.floor(uniform() * 2 ** 21) * 2 ** 32 + Math.floor(uniform() * 2 ** 32);
    if (bits < limit) return bits % n;
  }
}

function refillUniforms() {
  fillBits(uniformWords, BATCH);
  for (let i = 0; i < BATCH; i++) uniforms[i] = uniformWords[i] * WORD + (0.5 + WORD / 2);
  return BATCH;
}

/**
 * Stacks layers of equal area under a decreasing density with a peak of 1 (Marsaglia and Tsang, 2000).
 * Layer `i` is `widths[i]` wide and lies between `heights[i]` and `heights[i + 1]`; layer 0 has the tail.
 * @param {{widths: Float64Array, heights: Float64Array}} ziggurat
 * @param {number} tail Where the tail starts.
 * @param {number} area
 * @param {(x: number) => number} density
 * @param {(y: number) => number} inverse
 */
function stack({ widths, heights }, tail, area, density, inverse) {
  widths[0] = area / density(tail);
  widths[1] = tail;
  heights[1] = density(tail);
  for (let i = 2; i < LAYERS; i++) {
    heights[i] = heights[i - 1] + area / widths[i - 1];
    widths[i] = inverse(heights[i]);
  }
  heights[LAYERS] = 1;
}

const EXPONENTIAL_TAIL = 7.69711747013105;
const EXPONENTIAL_AREA = 0.003949659822581557;
const exponential = { widths: new Float64Array(LAYERS + 1), heights: new Float64Array(LAYERS + 1) };

function refillExponentials() {
  const widths = exponential.widths;
  if (widths[0] === 0) {
    stack(
      exponential,
      EXPONENTIAL_TAIL,
      EXPONENTIAL_AREA,
      (x) => Math.exp(-x),
      (y) => -Math.log(y),
    );
  }
  fillBits(zigguratWords, zigguratWords.length);
  for (let i = 0; i < BATCH; i++) {
    const layer = zigguratLayers[i];
    const x = (zigguratWords[i] * WORD + (0.5 + WORD / 2)) * widths[layer];
    exponentials[i] = x;
    if (x >= widths[layer + 1]) settleExponential(i, layer);
  }
  return BATCH;
}

/**
 * Accepts or replaces a candidate that fell where its layer sticks out past the one above.
 * @param {number} slot
 * @param {number} layer
 */
function settleExponential(slot, layer) {
  const { widths, heights } = exponential;
  let x = exponentials[slot];
  while (x >= widths[layer + 1]) {
    if (layer === 0) {
      x = EXPONENTIAL_TAIL - Math.log(uniform());
      break;
    }
    if (heights[layer] + uniform() * (heights[layer + 1] - heights[layer]) < Math.exp(-x)) break;
    layer = (uniform() * LAYERS) | 0;
    x = uniform() * widths[layer];
  }
  exponentials[slot] = x;
}

const NORMAL_TAIL = 3.654152885361009;
const NORMAL_AREA = 0.004928673233974655;
const normal = { widths: new Float64Array(LAYERS + 1), heights: new Float64Array(LAYERS + 1) };

function refillNormals() {
  const widths = normal.widths;
  if (widths[0] === 0) {
    stack(
      normal,
      NORMAL_TAIL,
      NORMAL_AREA,
      (x) => Math.exp(-0.5 * x * x),
      (y) => Math.sqrt(-2 * Math.log(y)),
    );
  }
  fillBits(zigguratWords, zigguratWords.length);
  for (let i = 0; i < BATCH; i++) {
    const layer = zigguratLayers[i];
    const x = (zigguratWords[i] * (2 * WORD) + WORD) * widths[layer];
    normals[i] = x;
    if (Math.abs(x) >= widths[layer + 1]) settleNormal(i, layer);
  }
  return BATCH;
}

/**
 * @param {number} slot
 * @param {number} layer
 */
function settleNormal(slot, layer) {
  const { widths, heights } = normal;
  let x = Math.abs(normals[slot]);
  while (x >= widths[layer + 1]) {
    if (layer === 0) {
      do x = -Math.log(uniform()) / NORMAL_TAIL;
      while (-2 * Math.log(uniform()) < x * x);
      x += NORMAL_TAIL;
      break;
    }
    if (heights[layer] + uniform() * (heights[layer + 1] - heights[layer]) < Math.exp(-0.5 * x * x)) break;
    layer = (uniform() * LAYERS) | 0;
    x = uniform() * widths[layer];
  }
  normals[slot] = normals[slot] < 0 ? -x : x;
}
