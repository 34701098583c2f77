// State that belongs to one execution: references, memo tables, the global store and the log behind `query`.
//
// An engine takes a snapshot when it keeps a frame, and restores it when it resumes that frame. Both take
// constant time, and do nothing unless the program has changed its state. Each one that does starts a new
// *epoch*. What was made in the current epoch is in no snapshot, so it is changed in place. Later values
// of older references go into a persistent map.

import { ModelError } from "../errors.js";
import { effects, noteChange } from "./effects.js";
import { insert, lookUp } from "./trie.js";

/** @import { Log } from "./query.js" */
/** @import { Trie } from "./trie.js" */
/** @typedef {{values: Trie, memos: Trie, globals: Record<string, any>, log: Log}} Snapshot */
/** @typedef {{open: boolean, outer: Scope | null}} Scope One run of an inference method, or the top level. */
/** @typedef {{ref: Ref, other: unknown}[]} Journal Writes to shared references, each with the value that it lacks. */

/** As an epoch: always changed in place. */
const SHARED = -1;
/** As an epoch: never changed in place. */
const PAST = 0;
const UNVERSIONED = -1;

/** @type {Scope} */
const TOP = { open: true, outer: null };

const state = {
  /** @type {Trie} */
  values: undefined,
  /** @type {Trie} */
  memos: undefined,
  /** @type {Record<string, any>} */
  globals: {},
  /** @type {Log} */
  log: null,
  epoch: 1,
  globalsEpoch: 1,
  /** @type {Snapshot | null} Equal to the present state, if there is such a snapshot. */
  saved: null,
  scope: TOP,
  keys: 0,
  /** @type {Journal | null} */
  journal: null,
};

class Ref {
  /**
   * @param {any} value
   * @param {number} epoch
   * @param {Scope} scope
   */
  constructor(value, epoch, scope) {
    this.value = value;
    this.epoch = epoch;
    this.scope = scope;
    this.key = UNVERSIONED;
  }
}

/** @returns {Snapshot} */
export function snapshot() {
  if (state.saved === null) {
    state.saved = { values: state.values, memos: state.memos, globals: state.globals, log: state.log };
    state.epoch++;
  }
  return state.saved;
}

/** @param {Snapshot} saved */
export function restore(saved) {
  if (state.saved === saved) return;
  state.values = saved.values;
  state.memos = saved.memos;
  state.globals = saved.globals;
  state.log = saved.log;
  state.saved = saved;
  state.epoch++;
}

export function openScope() {
  state.scope = { open: true, outer: state.scope };
  return state.scope;
}

/**
 * @param {Scope} scope
 * @param {boolean} [willResume] Whether its executions have only paused, and so keep their references.
 */
export function closeScope(scope, willResume = false) {
  scope.open = willResume;
  state.scope = scope.outer ?? TOP;
}

/** @param {() => void} action Runs as the code around the present inference does, with no access to its state. */
export function inOuterScope(action) {
  const { scope } = state;
  closeScope(scope);
  try {
    action();
  } finally {
    scope.open = true;
    state.scope = scope;
  }
}

/** @type {(journal: Journal, action: () => void) => void} No snapshot covers shared references, but this does. */
export function journalling(journal, action) {
  const outer = state.journal;
  state.journal = journal;
  try {
    action();
  } finally {
    state.journal = outer;
  }
}

/** @param {Journal} journal Its writes are undone, or if they are undone already, done again. */
export function reverse(journal) {
  for (const entry of journal.reverse()) [entry.ref.value, entry.other] = [entry.other, entry.ref.value];
}

/** @param {Journal} journal Its writes are to stay, unless an enclosing journal is undone. */
export function commit(journal) {
  for (const entry of journal) state.journal?.push(entry);
}

/**
 * Made outside every model, a reference is shared by all executions.
 * @param {unknown} value
 */
export function newRef(value) {
  if (state.scope === TOP) return new Ref(value, SHARED, TOP);
  state.saved = null;
  return new Ref(value, state.epoch, state.scope);
}

export function newCell() {
  return newRef(undefined);
}

/**
 * A reference that every execution has its own value of, wherever it was made.
 * @param {unknown} value
 */
export function localRef(value) {
  return new Ref(value, PAST, TOP);
}

/** @param {Ref} ref */
export function readRef(ref) {
  if (ref.epoch !== SHARED) effects.stateUses++;
  return ref.key === UNVERSIONED ? ref.value : readVersion(ref);
}

export const readCell = readRef;

/** @param {Ref} ref */
function readVersion(ref) {
  if (!ref.scope.open) {
    throw new ModelError(
      "this reads state that belonged to one execution of a model, outside it or after the inference has ended",
      "read the value inside the model, and return that",
    );
  }
  return lookUp(state.values, ref.key, ref.value);
}

/**
 * @param {Ref} ref
 * @param {unknown} value
 */
export function writeRef(ref, value) {
  if (ref.epoch === SHARED) {
    noteChange();
    state.journal?.push({ ref, other: ref.value });
  } else effects.stateUses++;
  if (ref.epoch === state.epoch || ref.epoch === SHARED) {
    ref.value = value;
    return;
  }
  if (ref.key === UNVERSIONED) {
    ref.key = state.keys++;
    if (!ref.scope.open) ref.scope = state.scope;
  }
  state.values = insert(state.values, ref.key, value, state.epoch);
  state.saved = null;
}

/**
 * What this execution's memo tables have filed under a hash.
 * @param {number} hash
 * @returns {any}
 */
export function readMemo(hash) {
  effects.stateUses++;
  return lookUp(state.memos, hash, undefined);
}

/**
 * @param {number} hash
 * @param {unknown} filed
 */
export function writeMemo(hash, filed) {
  state.memos = insert(state.memos, hash, filed, state.epoch);
  state.saved = null;
}

/** The global store, which the caller must not change. */
export function readGlobals() {
  effects.stateUses++;
  return state.globals;
}

/** This execution's own copy of the global store, to change. */
export function ownGlobals() {
  effects.stateUses++;
  if (state.globalsEpoch !== state.epoch) {
    state.globals = { ...state.globals };
    state.globalsEpoch = state.epoch;
    state.saved = null;
  }
  return state.globals;
}

/**
 * Makes an object the global store. A snapshot may hold it too, so it is copied before it is changed.
 * @param {Record<string, any>} globals
 */
export function adoptGlobals(globals) {
  if (globals === state.globals) return;
  state.globals = globals;
  state.globalsEpoch = PAST;
  state.saved = null;
}

export function currentLog() {
  return state.log;
}

/** @param {Log} log */
export function replaceLog(log) {
  state.log = log;
  state.saved = null;
}
