// Does an address occur in the rest of a trace? A step asks whenever it takes a branch that the trace did not.

import { NO_DRAWS, Reader } from "./spans.js";

/** @import { Draft } from "./draft.js" */
/** @import { Span } from "./spans.js" */

/** Up to this many draws, looking through them all beats keeping count. */
const SCAN_LIMIT = 64;
/** Counting a trace's addresses costs about as much as looking through them this often. */
const SCANS_PER_COUNT = 8;

/** It follows a chain from trace to trace, and starts to keep count once looking has cost as much as that would. */
export class Census {
  constructor() {
    this.reader = new Reader(NO_DRAWS);
    /** @type {Map<number, number> | null} How many draws each address has. */
    this.counts = null;
    this.scanned = 0;
  }

  /**
   * False only if no draw from a position on has the address.
   * @param {Span} draws
   * @param {number} address
   * @param {number} from
   * @param {number} earlier How many draws before that position are known to have it.
   */
  mayOccur(draws, address, from, earlier) {
    const { reader } = this;
    const { size } = draws;
    if (draws !== reader.root) {
      reader.open(draws);
      this.counts = null;
      this.scanned = 0;
    }
    if (this.counts === null && size > SCAN_LIMIT && this.scanned > SCANS_PER_COUNT * size) {
      this.counts = new Map();
      for (let i = 0; i < size; i++) tally(this.counts, reader.at(i).address, 1);
    }
    if (this.counts !== null) return (this.counts.get(address) ?? 0) > earlier;
    let position = from;
    while (position < size && reader.at(position).address !== address) position++;
    this.scanned += position - from;
    return position < size;
  }

  /** @type {(draft: Draft, draws: Span) => void} Moves on to the draws of a draft that was accepted. */
  follow(draft, draws) {
    const { reader, counts } = this;
    if (reader.root !== draft.base.draws) return;
    if (counts !== null) {
      let { from, to, added, length: last } = draft;
      let first = 0;
      for (; from < to && first < last && reader.at(from).address === added[first].address; from++) first++;
      for (; from < to && first < last && reader.at(to - 1).address === added[last - 1].address; to--) last--;
      for (; first < last; first++) tally(counts, added[first].address, 1);
      for (; from < to; from++) tally(counts, reader.at(from).address, -1);
    }
    reader.open(draws);
  }
}

/** @type {(counts: Map<number, number>, address: number, change: number) => void} */
function tally(counts, address, change) {
  const count = (counts.get(address) ?? 0) + change;
  if (count === 0) counts.delete(address);
  else counts.set(address, count);
}
