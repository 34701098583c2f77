// `mem` and `cache` know a call by the plain values of its arguments, as they do without a tape.

import { tape } from "../../gradients/tape.js";
import { stripped } from "../../gradients/values.js";
import * as plainly from "../memo.js";

/** @import { Table } from "../memo.js" */

/** @type {WeakMap<Table, {epoch: number, table: Table}>} What a cache has of tracked calls lasts one recording. */
const recent = new WeakMap();

/** @type {typeof plainly.entryFor} */
export function entryFor(table, args) {
  const values = stripped(args);
  if (values === args || !("maxSize" in table)) return plainly.entryFor(table, values);
  let own = recent.get(table);
  if (own?.epoch !== tape.epoch) {
    own = { epoch: tape.epoch, table: table.another() };
    recent.set(table, own);
  }
  return plainly.entryFor(own.table, values);
}

/** @type {typeof plainly.recall} */
export function recall(_, entry) {
  return plainly.recall(entry.table, entry);
}

/** @type {typeof plainly.remember} */
export function remember(_, entry, result) {
  plainly.remember(entry.table, entry, result);
}
