// `mem` and `cache` know a call by the plain values of its arguments, as they do without a tape.

import { tape } from "../../gradients/tape.js";
import { stripped } from "../../gradients/values.js";
import { Elbo } from "../../inference/variational/elbo.js";
import { machine } from "../../machine/engine.js";
import * as plainly from "../memo.js";

/** @import { Table } from "../memo.js" */

/** @type {WeakMap<Table, {epoch: number, table: Table}>} What a cache has of tracked calls lasts one recording. */
const recent = new WeakMap();

/** @param {Table} table */
function isCache(table) {
  return "maxSize" in table;
}

/** @param {Table} table The ELBO has to know where the draws of a `mem` go. */
function listenerTo(table) {
  return machine.engine instanceof Elbo && !isCache(table) ? machine.engine : null;
}

/** @type {typeof plainly.entryFor} */
export function entryFor(table, args) {
  const values = stripped(args);
  if (values === args || !isCache(table)) {
    const entry = plainly.entryFor(table, values);
    if (!plainly.isKnown(entry)) listenerTo(table)?.beginRememberedCall();
    return entry;
  }
  let own = recent.get(table);
  if (own?.epoch !== tape.epoch) {
    own = { epoch: tape.epoch, table: table.another() };
    recent.set(table, own);
  }
  return plainly.entryFor(own.table, values);
}

/** @type {typeof plainly.recall} */
export function recall(table, entry) {
  listenerTo(table)?.sharing?.recall(entry.args);
  return plainly.recall(entry.table, entry);
}

/** @type {typeof plainly.remember} */
export function remember(table, entry, result) {
  listenerTo(table)?.sharing?.end(entry.args);
  plainly.remember(entry.table, entry, result);
}
