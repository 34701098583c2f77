// `query`, a table that an execution fills as it goes. It is kept as a log of writes, in the execution's store.
//
// A chain cuts the log at every draw and keeps the pieces in its trace. What is left in the store is the chain's
// `Archive`, so two executions can be in the same state whatever they have written.

import { effects, noteChange } from "./effects.js";
import { currentLog, replaceLog } from "./store.js";
import { Tabulation, tableOf } from "./tabulation.js";

/** @import { Table } from "./tabulation.js" */
/**
 * A write. With a null key it sets the whole table, and `before` goes straight to the log's beginning.
 * @typedef {{key: string | null, value: any, before: Log}} Entry
 */
/** @typedef {Entry | Archive | null} Log */
/** @typedef {{count: number, logAt(position: number): Log}} Pieces Of the log of one execution, in order. */

let hasLoggedObject = false;

/** A model that returns it returns its contents. */
export class Query {
  /**
   * @param {any} key
   * @param {unknown} value
   */
  add(key, value) {
    effects.stateUses++;
    if (typeof value === "object") hasLoggedObject = true;
    replaceLog({ key: typeof key === "string" ? key : String(key), value, before: currentLog() });
  }

  clear() {
    reset({});
  }

  /** @returns {Table} */
  getTable() {
    const table = currentTable();
    // The next reading need look no further back.
    reset(table);
    return { ...table };
  }
}

/** @param {Table} table */
function reset(table) {
  effects.stateUses++;
  replaceLog({ key: null, value: table, before: archiveOf(currentLog()) });
}

function currentTable() {
  effects.stateUses++;
  /** @type {Entry[]} */
  const entries = [];
  const log = currentLog();
  // What follows depends on writes that a chain does not compare.
  if (archiveOf(log) !== null) noteChange();
  gatherAll(log, entries);
  return tableOf(entries);
}

/** Stands for what a chain has cut from the log. */
export class Archive {
  /**
   * @param {Log} outer The log when the chain began.
   * @param {Pieces} pieces Those of the execution under way.
   * @param {() => boolean} isRunning Whether that is the innermost execution.
   */
  constructor(outer, pieces, isRunning) {
    this.outer = outer;
    this.pieces = pieces;
    this.isRunning = isRunning;
  }

  /** What was written since the last cut, if anything. */
  cut() {
    const log = currentLog();
    if (log === this) return null;
    replaceLog(this);
    return log;
  }

  /** @type {(pieces: Pieces, entries: Entry[]) => void} */
  gather(pieces, entries) {
    for (let i = pieces.count - 1; i >= 0; i--) if (gather(pieces.logAt(i), entries) === undefined) return;
    gatherAll(this.outer, entries);
  }
}

/** What an execution of a chain gives for `return query`. Most are never asked for their table. */
export class Deferred {
  /**
   * @param {Archive} archive
   * @param {((table: Table) => unknown) | undefined} preserve
   */
  constructor(archive, preserve) {
    this.archive = archive;
    this.preserve = preserve;
  }

  /** Whether a later execution could change something in the table. */
  get isPerishable() {
    return this.preserve !== undefined && hasLoggedObject;
  }

  /** @param {Pieces} pieces */
  tabulate(pieces) {
    /** @type {Entry[]} */
    const entries = [];
    this.archive.gather(pieces, entries);
    return Tabulation.of(entries);
  }
}

/**
 * @param {unknown} returned By a model.
 * @param {(outcome: unknown) => unknown} [preserve] Guards an outcome against later changes.
 */
export function outcomeOf(returned, preserve) {
  if (!(returned instanceof Query)) return preserve ? preserve(returned) : returned;
  const archive = archiveOf(currentLog());
  if (archive?.isRunning()) return new Deferred(archive, preserve);
  return preserve ? preserve(currentTable()) : currentTable();
}

/** @param {Log[]} pieces In order. Their entries come latest first. */
export function entriesOf(pieces) {
  /** @type {Entry[]} */
  const entries = [];
  for (let i = pieces.length - 1; i >= 0; i--) gather(pieces[i], entries);
  return entries;
}

/** @param {Log} log */
function archiveOf(log) {
  while (log !== null && !(log instanceof Archive)) log = log.before;
  return log;
}

/**
 * Adds a log's entries, latest first. Gives its beginning, or undefined if nothing earlier matters.
 * @type {(log: Log, entries: Entry[]) => Archive | null | undefined}
 */
function gather(log, entries) {
  for (; log !== null && !(log instanceof Archive); log = log.before) {
    entries.push(log);
    if (log.key === null) return undefined;
  }
  return log;
}

/** @type {(log: Log, entries: Entry[]) => void} */
function gatherAll(log, entries) {
  const archive = gather(log, entries);
  archive?.gather(archive.pieces, entries);
}
