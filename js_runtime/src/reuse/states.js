// When two executions are in the same state, and so have the same future; and a hash that agrees.
//
// This is stricter than `sameValue`, because a program can see the order of a record's fields and the sign of a
// zero. It may fail to see that two states are the same, which only loses a saving.
//
// Frames, arrays and records compare by content, and closures by their code and captures. An instance of a class
// compares by identity, unless it has `asState()`: that gives itself, to be compared by its fields, or a stand-in.

import { effects } from "../machine/effects.js";
import { sameTrie } from "../machine/trie.js";
import { closureOf } from "./closures.js";

/** @import { Snapshot } from "../machine/store.js" */
/** @import { Trie } from "../machine/trie.js" */
/** @typedef {{pins(part: object): boolean}} Pinning Names the earlier parts for which no other may stand. */

/** A comparison gives up after this many objects, which also ends one of cyclic values. */
const MOST_OBJECTS = 2000;

let fuel = 0;
/** @type {Pinning | null} */
let pinning = null;

/** @type {(earlier: unknown, later: unknown) => boolean} */
export function sameState(earlier, later) {
  fuel = MOST_OBJECTS;
  pinning = null;
  return same(earlier, later);
}

/** @type {(earlier: unknown[], later: unknown[], pinned: Pinning) => boolean} */
export function sameStates(earlier, later, pinned) {
  fuel = MOST_OBJECTS;
  pinning = pinned;
  return sameItems(earlier, later);
}

/** @type {(a: Snapshot, b: Snapshot) => boolean} */
export function sameStore(a, b) {
  if (a === b) return true;
  fuel = MOST_OBJECTS;
  pinning = null;
  return (
    (a.globals === b.globals || sameFields(a.globals, b.globals)) &&
    sameTrie(a.values, b.values, same) &&
    sameTrie(a.memos, b.memos, same)
  );
}

/** @type {(a: any, b: any) => boolean} */
function same(a, b) {
  if (a === b) return a !== 0 || Object.is(a, b);
  if (typeof a === "object") return typeof b === "object" && a !== null && b !== null && sameObject(a, b);
  if (typeof a === "function") return typeof b === "function" && sameClosure(a, b);
  return Number.isNaN(a) && Number.isNaN(b);
}

/** @param {object} part */
function mayBeReplaced(part) {
  return --fuel > 0 && !effects.sawIdentity && !pinning?.pins(part);
}

/** @type {(a: Function, b: Function) => boolean} */
function sameClosure(a, b) {
  const first = closureOf(a);
  const second = closureOf(b);
  return Boolean(first && second) && mayBeReplaced(a) && sameItems(first, second);
}

/** @type {(a: any, b: any) => boolean} */
function sameObject(a, b) {
  if (Array.isArray(a)) return Array.isArray(b) && mayBeReplaced(a) && sameItems(a, b);
  const kind = a.constructor;
  if (kind !== b.constructor) return false;
  // No program ever holds a frame.
  if (kind === Object) return (isFrame(a) ? --fuel > 0 : mayBeReplaced(a)) && sameFields(a, b);
  if (kind === Float64Array) return mayBeReplaced(a) && sameItems(a, b);
  if (typeof a.asState !== "function" || !mayBeReplaced(a)) return false;
  const state = a.asState();
  return state === a ? sameFields(a, b) : same(state, b.asState());
}

/** @param {any} record */
function isFrame(record) {
  return typeof record.resume === "function";
}

/** @type {(a: ArrayLike<unknown>, b: ArrayLike<unknown>) => boolean} */
function sameItems(a, b) {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!same(a[i], b[i])) return false;
  return true;
}

/** @type {(a: Record<string, unknown>, b: Record<string, unknown>) => boolean} */
function sameFields(a, b) {
  const labels = Object.keys(b);
  let i = 0;
  for (const label in a) if (label !== labels[i++] || !same(a[label], b[label])) return false;
  return i === labels.length;
}

/** A hash looks at about this many parts of each value that a frame holds, at this many frames, */
const PARTS = 48;
const FRAMES = 12;
/** and at this many of an array's items or a string's characters, spread over it. */
const PROBES = 32;

let parts = 0;
const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

/** @type {(hash: number, word: number) => number} The result has 30 bits, so that V8 never boxes it. */
function mix(hash, word) {
  const product = Math.imul((hash + 0x632be5a) ^ word, 0x9e3779b1);
  return (product ^ (product >>> 15)) & 0x3fffffff;
}

/** @param {any} frame */
export function hashFrame(frame) {
  let hash = 0;
  for (let depth = 0; depth < FRAMES && frame !== undefined; depth++) {
    let next;
    for (const label in frame) {
      const field = frame[label];
      if (typeof field === "object" && field !== null && isFrame(field)) next = field;
      else hash = mix(hash + label.length, hashState(field));
    }
    frame = next;
  }
  return hash;
}

/** @param {Snapshot} store */
export function hashStore({ globals, values, memos }) {
  parts = PARTS;
  return mix(mix(hashPart(globals), hashTrie(values)), hashTrie(memos));
}

/** @type {(trie: Trie) => number} */
function hashTrie(trie) {
  if (!Array.isArray(trie)) return hashPart(trie);
  let hash = 0;
  // The last item is the node's owner.
  for (let i = 0; i < trie.length - 1 && parts > 0; i++) hash = mix(hash, hashTrie(trie[i]));
  return hash;
}

/** @param {unknown[]} values */
export function hashStates(values) {
  let hash = 0;
  for (let i = 0; i < values.length; i++) hash = mix(hash, hashState(values[i]));
  return hash;
}

/** @param {unknown} value */
export function hashState(value) {
  parts = PARTS;
  return hashPart(value);
}

/** @type {(value: any) => number} */
function hashPart(value) {
  if (typeof value === "number") {
    if ((value | 0) === value) return value;
    float[0] = value;
    return halves[0] ^ halves[1];
  }
  if (typeof value === "boolean") return value ? 0x1b873593 : 0x2c9e2d51;
  if (typeof value === "string") return hashText(value);
  if (value === undefined || value === null || parts <= 0) return 0;
  if (typeof value === "function") return hashItems(closureOf(value) || NOTHING);
  if (Array.isArray(value) || value.constructor === Float64Array) return hashItems(value);
  const state = value.constructor === Object ? value : value.asState?.();
  if (state !== value) return hashPart(state);
  let hash = 0;
  for (const label in value) {
    if (parts-- <= 0) break;
    hash = mix(hash, hashPart(value[label]));
  }
  return hash;
}

/** @type {unknown[]} */
const NOTHING = [];

/** @param {ArrayLike<unknown>} items */
function hashItems(items) {
  let hash = items.length;
  const stride = 1 + ((items.length / (PROBES + 1)) | 0);
  for (let i = items.length - 1; i >= 0 && parts-- > 0; i -= stride) hash = mix(hash, hashPart(items[i]));
  return hash;
}

/** @param {string} text */
function hashText(text) {
  let hash = text.length;
  const stride = 1 + ((text.length / (PROBES + 1)) | 0);
  for (let i = text.length - 1; i >= 0; i -= stride) hash = (Math.imul(hash, 131) + text.charCodeAt(i)) | 0;
  return hash;
}
