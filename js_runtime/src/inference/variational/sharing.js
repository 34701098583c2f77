// `mem` can hand a draw from one datum of a `mapData` to another, and the two are then not independent. The draw
// must answer for the whole execution. In a batch no scale is right for it, so that is an error.

import { ModelError } from "../../errors.js";

/** @typedef {{indices: number[] | null, index: number}} Batch `index` is of the present datum, or -1. */
/** @typedef {{isShared: boolean}} Term Of the score function. */

/**
 * @typedef {object} Call A first call through `mem`.
 * @property {{batch: Batch, index: number}[]} place The data within which it was made, outermost first.
 * @property {boolean} drew
 * @property {Term[]} terms
 * @property {Call[]} parts The others whose results it used.
 */

/** Follows the calls of one execution. Each is known by its arguments' array. */
export class Sharing {
  /** @param {Batch[]} open The engine keeps this up to date. */
  constructor(open) {
    this.open = open;
    /** @type {Call[]} */
    this.underWay = [];
    /** @type {Map<unknown[], Call>} Those that were made within a datum, and depend on a draw there. */
    this.calls = new Map();
  }

  begin() {
    const place = this.open.map((batch) => ({ batch, index: batch.index }));
    this.underWay.push({ place, drew: false, terms: [], parts: [] });
  }

  /** @param {Term | null} term */
  noteDraw(term) {
    const call = this.underWay.at(-1);
    if (call === undefined) return;
    call.drew = true;
    if (term !== null) call.terms.push(term);
  }

  /** @param {unknown[]} key */
  end(key) {
    const call = /** @type {Call} */ (this.underWay.pop());
    if (call.place.length === 0 || !(call.drew || call.parts.length > 0)) return;
    this.calls.set(key, call);
    this.underWay.at(-1)?.parts.push(call);
  }

  /** @param {unknown[]} key */
  recall(key) {
    const call = this.calls.get(key);
    if (call === undefined) return;
    this.underWay.at(-1)?.parts.push(call);
    const pending = new Set([call]);
    for (const { place, drew, terms, parts } of pending) {
      const moved = place.findIndex(({ batch, index }) => batch.index >= 0 && batch.index !== index);
      if (moved < 0) continue;
      if (drew && place.slice(moved).some(({ batch }) => batch.indices !== null)) refuseInBatch();
      for (const term of terms) term.isShared = true;
      // With no batch around them, the parts have nothing more to tell. A long chain is then walked once.
      const isWhole = place.every(({ batch }) => batch.indices === null) && moved === 0;
      for (const part of isWhole ? parts.splice(0) : parts) pending.add(part);
    }
  }
}

function refuseInBatch() {
  throw new ModelError(
    "this call through `mem` gives one datum of a batch a draw that was made for another",
    "make the first call before the `mapData`, or remove `batchSize`",
  );
}
