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
  /** Whether a model has told equal objects apart, as `===` does. From then on no object stands for another. */
  sawIdentity: false,
};

/** Whether the program was compiled to report its effects. If not, no work may be skipped. */
export function effectsAreWatched() {
  return session.settings.watched === true;
}

export function noteChange() {
  effects.count++;
  effects.changes++;
}

export function noteOutput() {
  effects.count++;
}

export function noteForeign() {
  if (!effects.trustsForeign) effects.count++;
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

export function noteIdentity() {
  if (effects.sawIdentity) return;
  effects.sawIdentity = true;
  noteChange();
}

/** @type {(a: unknown, b: unknown) => void} The operands of `===`, or a list and what is sought in it. */
export function noteCompared(a, b) {
  if (isObject(a) && isObject(b)) noteIdentity();
}

/** @param {unknown[]} lists Whose items, or what a function among them gives, are about to be compared. */
export function noteMembers(...lists) {
  if (
    !effects.sawIdentity &&
    lists.some((list) => (Array.isArray(list) ? list.some(isObject) : isObject(list)))
  )
    noteIdentity();
}

/** @param {unknown} value */
function isObject(value) {
  return typeof value === "object" ? value !== null : typeof value === "function";
}
