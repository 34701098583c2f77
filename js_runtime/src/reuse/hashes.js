// Hashes that agree with `states.js`. One that has gone stale, after a change in place, only loses a saving.

import { closureOf } from "./closures.js";

/** @import { Snapshot } from "../machine/store.js" */
/** @import { Trie } from "../machine/trie.js" */

/** An object of this many parts is hashed only once. So is every such stretch of a list or of a chain of frames. */
const LARGE = 32;
const MOST_DEPTH = 500;
/** Of a longer string, only this many characters count. */
const PROBES = 256;

/** @type {WeakMap<object, number>} For large objects, and for those that compare by identity. */
const known = new WeakMap();
let identities = 0;
/** How many parts have been hashed, less those of the objects that were then noted as large. */
let parts = 0;
let partsNoted = 0;
const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

/** @type {(hash: number, word: number) => number} The result has 30 bits, so that V8 never boxes it. */
function mix(hash, word) {
  const product = Math.imul((hash + 0x632be5a) ^ word, 0x9e3779b1);
  return (product ^ (product >>> 15)) & 0x3fffffff;
}

/**
 * @param {ArrayLike<unknown>} values
 * @param {number} length How many of them count.
 * @param {number} hash To start from.
 */
export function hashStates(values, length, hash, depth = 0) {
  parts = (parts + length) | 0;
  for (let i = 0; i < length; i++) {
    const value = values[i];
    hash = mix(hash, typeof value === "number" && (value | 0) === value ? value : hashPart(value, depth));
  }
  return hash;
}

/** Modulo 2³². */
export function partsHashed() {
  return (parts + partsNoted) | 0;
}

/** @param {Snapshot} store */
export function hashStore({ globals, values, memos }) {
  return mix(mix(hashPart(globals, 0), hashTrie(values)), hashTrie(memos));
}

/** @type {(trie: Trie) => number} */
function hashTrie(trie) {
  if (!Array.isArray(trie)) return hashPart(trie, 0);
  let hash = known.get(trie);
  if (hash !== undefined) return hash;
  const before = parts;
  hash = 0;
  // The last item is the node's owner.
  for (let i = 0; i < trie.length - 1; i++) hash = mix(hash, hashTrie(trie[i]));
  parts = (parts + trie.length) | 0;
  return noted(trie, hash, before);
}

/** @type {(value: any, depth: number) => number} */
function hashPart(value, depth) {
  if (typeof value === "number") {
    if ((value | 0) === value) return value;
    float[0] = value;
    return Number.isNaN(value) ? 1 : mix(halves[0], halves[1]);
  }
  if (typeof value === "boolean") return value ? 0x1b873593 : 0x2c9e2d51;
  if (typeof value === "string") return hashText(value);
  if (value === null || (typeof value !== "object" && typeof value !== "function")) return 2;
  return known.get(value) ?? (depth < MOST_DEPTH ? hashObject(value, depth + 1) : 3);
}

/** @type {(value: any, depth: number) => number} */
function hashObject(value, depth) {
  const before = parts;
  const items = typeof value === "function" ? closureOf(value) : value;
  if (Array.isArray(items) || items?.constructor === Float64Array) {
    return noted(value, hashStates(items, items.length, 4, depth), before);
  }
  if (value.constructor !== Object && typeof value.asState !== "function") {
    known.set(value, mix(5, ++identities));
    return mix(5, identities);
  }
  const state = value.constructor === Object ? value : value.asState();
  if (state !== value) return hashPart(state, depth);
  let hash = 6;
  for (const label in value) {
    parts = (parts + 1) | 0;
    hash = mix(hash + label.length, hashPart(value[label], depth));
  }
  return noted(value, hash, before);
}

/** @type {(value: object, hash: number, before: number) => number} */
function noted(value, hash, before) {
  if (((parts - before) | 0) < LARGE) return hash;
  known.set(value, hash);
  partsNoted = (partsNoted + parts - before) | 0;
  parts = before;
  return hash;
}

/** @param {string} text */
function hashText(text) {
  let hash = text.length;
  const stride = 1 + ((text.length / PROBES) | 0);
  for (let i = text.length - 1; i >= 0; i -= stride) hash = (Math.imul(hash, 131) + text.charCodeAt(i)) | 0;
  return hash & 0x3fffffff;
}
