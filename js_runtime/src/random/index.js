// Uniform, exponential and normal variates, each from a buffer of its own.
//
// A draw is a load and a decrement, small enough for V8 to inline anywhere. Everything lives in typed arrays
// because V8 boxes a double that sits in a module variable or is returned by a call that was not inlined;
// that is also why a refill returns a count and not the next variate.

import { BATCH, fillUniform, generatorWord, keepGenerator, seedGenerator, variates } from "./generator.js";
import { fillExponential, fillNormal } from "./ziggurat.js";

const EXPONENTIALS = BATCH;
const NORMALS = 2 * BATCH;

/** How many variates each of the three buffers still holds. */
const left = new Int32Array(3);
/** @type {(() => void) | null} Puts back the present buffers. All the bookmarks between two refills share it. */
let kept = null;

/** @param {number} seed An integer. */
export function seedRandom(seed) {
  seedGenerator(seed);
  left.fill(0);
  kept = null;
}

/** The present place in the stream. */
export class Bookmark {
  constructor() {
    this.restoreBuffers = kept ??= keepGenerator();
    this.uniforms = left[0];
    this.exponentials = left[1];
    this.normals = left[2];
  }

  rewind() {
    kept = this.restoreBuffers;
    kept();
    left.set([this.uniforms, this.exponentials, this.normals]);
  }
}

/** A number that changes with every variate that is taken. */
export function positionInStream() {
  return generatorWord() ^ (left[0] + (left[1] << 10) + (left[2] << 20));
}

/** One of 2^32 equally spaced numbers, strictly between 0 and 1. */
export function uniform() {
  const i = (left[0] || refillUniforms()) - 1;
  left[0] = i;
  return variates[i];
}

/** Like `uniform`, with 52 bits: for draws that a program sees, which should not repeat by chance. */
export function fineUniform() {
  return (Math.floor(uniform() * 2 ** 20) + uniform()) * 2 ** -20;
}

/** Exponential with rate 1; never 0. */
export function standardExponential() {
  const i = (left[1] || refillExponentials()) - 1;
  left[1] = i;
  // They have random signs, since they are made as normals are.
  return Math.abs(variates[EXPONENTIALS + i]);
}

export function standardNormal() {
  const i = (left[2] || refillNormals()) - 1;
  left[2] = i;
  return variates[NORMALS + i];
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
  kept = null;
  fillUniform();
  return BATCH;
}

function refillExponentials() {
  kept = null;
  fillExponential(EXPONENTIALS, uniform);
  return BATCH;
}

function refillNormals() {
  kept = null;
  fillNormal(NORMALS, uniform);
  return BATCH;
}
