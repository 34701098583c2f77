// CorePPL's built-in functions that look inside a value.

import { logSumExp } from "../../gradients/reductions.js";
import { byValue, stripped } from "../../gradients/values.js";
import * as plainly from "../effects.js";
import { Seq, seqArray, seqOf } from "../rope.js";

Object.defineProperty(Seq.prototype, "untracked", {
  /** @this {Seq} See `stripped`. */
  value() {
    const items = seqArray(this);
    const values = stripped(items);
    return values === items ? this : seqOf(values);
  },
});

/** @param {Seq} seq */
export function seqLogSumExp(seq) {
  return logSumExp(seqArray(seq));
}

export const debugPrint = byValue(plainly.debugPrint);
export const sameStructure = byValue(plainly.sameStructure);
export const showSides = byValue(plainly.showSides);
