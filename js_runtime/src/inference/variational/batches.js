// `mapData`, as a program that optimises runs it: the engine may choose the data, and hears of each datum.

import { machine } from "../../machine/engine.js";
import { randomBelow } from "../../random/index.js";

/**
 * An engine's `batches`, if it has any.
 * @typedef {object} Batches
 * @property {(data: unknown[], size: unknown, dreamSize: unknown) => unknown[]} openBatch
 * @property {(position: number) => number} enterDatum Gives the datum's index in the data, or for a fantasy the
 * complement of its position. It is also called with the position after the last.
 * @property {() => boolean} closeBatch Whether the batch was the data itself.
 */

/** @returns {Batches | undefined} */
function listener() {
  return /** @type {any} */ (machine.engine).batches;
}

/** @type {Batches["openBatch"]} */
export function openBatch(data, size, dreamSize) {
  return listener()?.openBatch(data, size, dreamSize) ?? data;
}

/** @type {Batches["enterDatum"]} */
export function enterDatum(position) {
  return listener()?.enterDatum(position) ?? position;
}

export function closeBatch() {
  return listener()?.closeBatch() ?? true;
}

/** @type {(size: number, length: number) => number[]} With replacement. */
export function drawIndices(size, length) {
  const indices = [];
  for (let i = 0; i < size; i++) indices.push(randomBelow(length));
  return indices;
}
