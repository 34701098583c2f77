// CorePPL's built-in functions that look inside a value.

import { stripped } from "../../gradients/values.js";
import * as plainly from "../effects.js";
import { Seq, seqArray, seqOf } from "../rope.js";
import { bare } from "./diff.js";

Object.defineProperty(Seq.prototype, "untracked", {
  /** @this {Seq} See `stripped`. */
  value() {
    const items = seqArray(this);
    const values = stripped(items);
    return values === items ? this : seqOf(values);
  },
});

/** @type {(f: Function) => (...args: unknown[]) => unknown} */
function byValue(f) {
  return (...args) => f(...args.map(bare));
}

export const debugPrint = byValue(plainly.debugPrint);
export const sameStructure = byValue(plainly.sameStructure);
export const showSides = byValue(plainly.showSides);
