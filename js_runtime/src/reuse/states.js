// When two executions are in the same state, and so have the same future.
//
// This is stricter than `sameValue`, because a program can see the order of a record's fields and the sign of a
// zero. It may fail to see that two states are the same, which only loses a saving.
//
// Frames, arrays and records compare by content, and closures by their code and captures. An instance of a class
// compares by identity, unless it has `asState()`: that gives itself, to be compared by its fields, or a stand-in.

import { areToldApart } from "../machine/effects.js";
import { sameTrie } from "../machine/trie.js";
import { closureOf } from "./closures.js";

/** @import { Snapshot } from "../machine/store.js" */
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

/** @type {(a: Snapshot, b: Snapshot, pinned?: Pinning | null) => boolean} */
export function sameStore(a, b, pinned = null) {
  if (a === b) return true;
  fuel = MOST_OBJECTS;
  pinning = pinned;
  return (
    (a.globals === b.globals || sameFields(a.globals, b.globals)) &&
    sameTrie(a.values, b.values, same) &&
    sameTrie(a.memos, b.memos, same) &&
    same(a.log, b.log)
  );
}

/** @type {(a: any, b: any) => boolean} */
function same(a, b) {
  if (a === b) return a !== 0 || Object.is(a, b);
  if (typeof a === "object") return typeof b === "object" && a !== null && b !== null && sameObject(a, b);
  if (typeof a === "function") return typeof b === "function" && sameClosure(a, b);
  return Number.isNaN(a) && Number.isNaN(b);
}

/** @type {(earlier: object, later: object) => boolean} */
function mayBeReplaced(earlier, later) {
  return --fuel > 0 && !areToldApart(earlier, later) && !pinning?.pins(earlier);
}

/** @type {(a: Function, b: Function) => boolean} */
function sameClosure(a, b) {
  const first = closureOf(a);
  const second = closureOf(b);
  return Boolean(first && second) && mayBeReplaced(a, b) && sameItems(first, second);
}

/** @type {(a: any, b: any) => boolean} */
function sameObject(a, b) {
  if (Array.isArray(a)) return Array.isArray(b) && mayBeReplaced(a, b) && sameItems(a, b) && sameMatch(a, b);
  const kind = a.constructor;
  if (kind !== b.constructor) return false;
  // No program ever holds a frame.
  if (kind === Object) return (isFrame(a) ? --fuel > 0 : mayBeReplaced(a, b)) && sameFields(a, b);
  if (kind === Float64Array) return mayBeReplaced(a, b) && sameItems(a, b);
  if (typeof a.asState !== "function" || !mayBeReplaced(a, b)) return false;
  const state = a.asState();
  return state === a ? sameFields(a, b) : same(state, b.asState());
}

/** @type {(a: any, b: any) => boolean} The array that a regular expression gives has fields too. */
function sameMatch(a, b) {
  return a.index === b.index && a.input === b.input && a.groups === b.groups;
}

/** @param {any} record A program's own record may have a field of that name too. */
function isFrame(record) {
  return typeof record.resume === "function" && closureOf(record.resume) === undefined;
}

/** @type {(a: ArrayLike<unknown>, b: ArrayLike<unknown>) => boolean} */
function sameItems(a, b) {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) {
    // JavaScript's methods skip a hole.
    if (!same(a[i], b[i]) || (a[i] === undefined && i in a !== i in b)) return false;
  }
  return true;
}

/** @type {(a: Record<string, unknown>, b: Record<string, unknown>) => boolean} */
function sameFields(a, b) {
  const labels = Object.keys(b);
  let i = 0;
  for (const label in a) if (label !== labels[i++] || !same(a[label], b[label])) return false;
  return i === labels.length;
}
