// Lets the offspring of one particle, which a filter runs one after the other, go on sharing their frames.
// See the compiler's `optimise/intern.py`.

/** @import { Frame } from "./trampoline.js" */

/** After this many new frames in a row, a site stops keeping them: each costs V8 a write barrier. */
const PATIENCE = 32;
/** It then tries one in this many. */
const RETRY = 128;

/** One place in the program that makes frames. */
class FrameSite {
  constructor() {
    /** @type {Frame | undefined} The one to compare the next with. */
    this.latest = undefined;
    this.patience = PATIENCE;
  }

  again() {
    this.patience = PATIENCE;
    return this.latest;
  }

  /** @param {Frame} frame */
  made(frame) {
    if (--this.patience === -RETRY) this.patience = 1;
    this.latest = this.patience > 0 ? frame : undefined;
    return frame;
  }
}

export function frameSite() {
  return new FrameSite();
}
