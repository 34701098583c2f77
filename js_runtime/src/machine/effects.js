// What an execution did besides computing values. Work may be skipped only if it is known to have had no effect,
// and if nothing has had one since. The compiler's `optimise/watch.py` inserts the calls that report them.

import { session } from "../session.js";

export const effects = {
  /** Grows with every effect. Work that was done at the present count may stand in for equal work. */
  count: 0,
  /** How many of them are known to have changed something, or to have used hidden randomness. */
  changes: 0,
  /** Grows whenever an execution reads or writes its store. */
  stateUses: 0,
  /** Roughly how many turns of a loop the work that could be remembered has cost. */
  work: 0,
  /** Whether a call of unknown JavaScript counts as having none, as under WebPPL's `incrementalMH`. */
  trustsForeign: false,
  /** Whether a model has told equal objects apart, as `===` does. From then on results share no fresh parts. */
  sawIdentity: false,
  /** How much of `count` is from `noteDistinction`. */
  distinctions: 0,
  /** Whether the running execution is a trial, which must leave no trace. */
  areRefused: false,
  /** Whether a callback is only being asked what it would do, so that it must print and write nothing. */
  areMuted: false,
};

/** Whether the program was compiled to report its effects. If not, no work may be skipped. */
export function effectsAreWatched() {
  return session.settings.watched === true;
}

/** Thrown in place of an effect while `effects.areRefused`. */
export const REFUSED = Symbol("refused");

function noteEffect() {
  if (effects.areRefused) throw REFUSED;
  effects.count++;
}

export function noteChange() {
  noteEffect();
  effects.changes++;
}

export function noteOutput() {
  noteEffect();
}

export function noteForeign() {
  if (!effects.trustsForeign) noteEffect();
}

/**
 * Work done on trust stands in for none outside, nor the other way round.
 * @type {<Result>(action: () => Result) => Result}
 */
export function trustingForeignCalls(action) {
  if (effects.trustsForeign) return action();
  effects.trustsForeign = true;
  effects.count++;
  try {
    return action();
  } finally {
    effects.trustsForeign = false;
    effects.count++;
  }
}

/** Fewer states are equal than it seemed. That makes earlier work stale, but no program can see it. */
export function noteDistinction() {
  effects.count++;
  effects.changes++;
  effects.distinctions++;
}

/** A model that tells more objects apart than this is taken to tell them all apart. */
const MOST_SINGLED_OUT = 256;

/** @type {WeakSet<object>} */
const singledOut = new WeakSet();
let roomToSingleOut = MOST_SINGLED_OUT;

/**
 * Whether a model could tell that one of two equal objects had taken the other's place.
 * @type {(a: object, b: object) => boolean}
 */
export function areToldApart(a, b) {
  return effects.sawIdentity && (roomToSingleOut === 0 || singledOut.has(a) || singledOut.has(b));
}

/** @param {object} object Something is about to be compared with it by identity. */
function noteIdentity(object) {
  if (roomToSingleOut === 0 || singledOut.has(object)) return;
  singledOut.add(object);
  roomToSingleOut--;
  effects.sawIdentity = true;
  noteDistinction();
}

/** Objects are about to be compared by identity, and there is no saying which. */
export function noteAnyIdentity() {
  if (roomToSingleOut === 0) return;
  roomToSingleOut = 0;
  effects.sawIdentity = true;
  noteDistinction();
}

/** @type {(a: unknown, b: unknown) => void} The operands of `===`, or a list and what is sought in it. */
export function noteCompared(a, b) {
  if (isObject(a) && isObject(b)) noteIdentity(b);
}

/** @param {unknown[]} lists Whose items are about to be compared with each other. */
export function noteMembers(...lists) {
  if (roomToSingleOut === 0) return;
  for (const list of lists) {
    if (Array.isArray(list)) for (const item of list) if (isObject(item)) noteIdentity(item);
  }
}

/** @param {any[]} operands Lists, and then the name of a field or a function that gives what is compared. */
export function noteKeys(...operands) {
  const key = operands.pop();
  if (typeof key !== "string" || /[.[]/.test(key)) return noteAnyIdentity();
  for (const list of operands) if (Array.isArray(list)) noteMembers(list.map((item) => item?.[key]));
}

/**
 * @param {unknown} value
 * @returns {value is object}
 */
function isObject(value) {
  return typeof value === "object" ? value !== null : typeof value === "function";
}
