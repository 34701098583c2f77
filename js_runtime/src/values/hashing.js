// A hash that agrees with `sameValue`. A large part that cannot change is hashed once, however many values hold it.

import { Distribution } from "../distributions/distribution.js";
import { noteAnyIdentity } from "../machine/effects.js";
import { closureOf } from "../reuse/closures.js";
import { session } from "../session.js";
import { LARGE } from "./copies.js";
import { isOpaque, isRecord, isTypedArray } from "./equality.js";

/** How many large parts may be remembered before any is met again. After that, one in this many is. */
const TRUST = 64;
/** Shorter strings are quicker to hash than to look up. */
const LONG_TEXT = 4;
const TEXT_SLOTS = 256;
const RECENT = 8;

const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);
/** The latest strings and their hashes. The same few field names and labels make up most keys. */
const texts = new Array(TEXT_SLOTS).fill("");
const textHashes = new Int32Array(TEXT_SLOTS);
/** @type {unknown[]} The latest whole arguments and outcomes that cannot change, however small, and their hashes. */
const recent = new Array(RECENT).fill(null);
const recentHashes = new Int32Array(RECENT);
let turn = 0;

/** @type {WeakMap<object, number>} Of the things that compare by identity. */
const identityHashes = new WeakMap();
let identities = 0;
/** @type {WeakMap<object, number> | null} */
let largeHashes = null;
/** Adding to a `WeakMap` costs as much as hashing a large part, so parts that never come back must not all go in. */
let credit = TRUST * TRUST;
let partsHashed = 0;

/** Until then, no table holds an object with a function in it. */
export function hasHashedIdentity() {
  return identities > 0;
}

/**
 * The result has 30 bits, so that V8 never boxes it.
 * @param {number} hash
 * @param {number} word
 */
function mix(hash, word) {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return (product ^ (product >>> 15)) & 0x3fffffff;
}

/**
 * @param {unknown} value
 * @param {boolean} [isHeld] Whether `preserved` gave it.
 */
export function hashValue(value, isHeld = false) {
  partsHashed = 0;
  return hashWhole(value, isHeld);
}

/**
 * @param {unknown[]} args
 * @param {number} seed Of at most 30 bits.
 * @param {boolean} areHeld
 */
export function hashArguments(args, seed, areHeld) {
  partsHashed = 0;
  let hash = mix(seed, 0);
  for (let i = 0; i < args.length; i++) hash = mix(hash + 0x632be5a, hashWhole(args[i], areHeld));
  return hash;
}

/** @type {(value: unknown, isHeld: boolean) => number} */
function hashWhole(value, isHeld) {
  if (typeof value !== "object" || value === null || !nothingChanges()) return hashPart(value, isHeld);
  for (let i = 0; i < RECENT; i++) if (recent[i] === value) return recentHashes[i];
  const hash = hashObject(value, true);
  turn = (turn + 1) & (RECENT - 1);
  recent[turn] = value;
  recentHashes[turn] = hash;
  return hash;
}

/** Only WebPPL's front end looks into it. */
function nothingChanges() {
  return session.settings.changesValues === false;
}

/** @type {(value: any, isFixed: boolean) => number} */
function hashPart(value, isFixed) {
  if (typeof value === "number") {
    if ((value | 0) === value) return mix(1, value);
    if (Number.isNaN(value)) return 2;
    float[0] = value;
    return mix(mix(3, halves[0]), halves[1]);
  }
  if (typeof value === "string") return hashText(value);
  if (typeof value === "boolean") return value ? 0x1b873593 : 0x2c9e2d51;
  if (typeof value === "object") return value === null ? 6 : hashObject(value, isFixed);
  return typeof value === "function" ? hashIdentity(value) : 7;
}

/** @param {string} text */
function hashText(text) {
  const { length } = text;
  if (length < LONG_TEXT) return hashCharacters(text);
  const slot = (length * 37 + text.charCodeAt(0) * 11 + text.charCodeAt(length - 1)) & (TEXT_SLOTS - 1);
  if (texts[slot] !== text) {
    texts[slot] = text;
    textHashes[slot] = hashCharacters(text);
  }
  return textHashes[slot];
}

/** @param {string} text */
function hashCharacters(text) {
  let hash = 4;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 131) + text.charCodeAt(i)) | 0;
  return mix(5, hash);
}

/** @type {(value: object, isFixed: boolean) => number} */
function hashObject(value, isFixed) {
  const known = largeHashes?.get(value);
  if (known !== undefined) {
    if (credit < TRUST * TRUST) credit += TRUST;
    return known;
  }
  const before = partsHashed;
  const hash = hashContent(value, isFixed);
  if (partsHashed - before >= LARGE && (isFixed || value instanceof Distribution) && ++credit >= TRUST) {
    credit -= TRUST;
    largeHashes ??= new WeakMap();
    largeHashes.set(value, hash);
    partsHashed = before;
  }
  return hash;
}

/** @type {(value: any, isFixed: boolean) => number} */
function hashContent(value, isFixed) {
  if (Array.isArray(value)) return hashElements(value, isFixed);
  if (!isRecord(value)) {
    if (value instanceof Distribution) return hashElements(value.parameters(), false);
    if (typeof value.elements === "function") return hashElements(value.elements(), isFixed);
    if (isTypedArray(value)) return hashElements(value, isFixed);
    if (value instanceof Date) return hashPart(value.getTime(), isFixed);
    if (isOpaque(value)) return hashIdentity(value);
  }
  // A sum, so that the order of the keys does not matter.
  let sum = 0;
  for (const key in value) {
    sum = (sum + mix(hashText(key) + 1, hashPart(value[key], isFixed))) | 0;
    partsHashed++;
  }
  return mix(8, sum);
}

/** @type {(elements: ArrayLike<unknown>, isFixed: boolean) => number} */
function hashElements(elements, isFixed) {
  let hash = mix(9, 0);
  for (let i = 0; i < elements.length; i++) hash = mix(hash + 0x632be5a, hashPart(elements[i], isFixed));
  partsHashed += elements.length;
  return hash;
}

/** @param {object} value */
function hashIdentity(value) {
  let hash = identityHashes.get(value);
  if (hash === undefined) {
    hash = mix(10, ++identities);
    identityHashes.set(value, hash);
    if (typeof value === "function" && closureOf(value)) noteAnyIdentity();
  }
  return hash;
}
