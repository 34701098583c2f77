// Enumeration as a CorePPL method: it tries every execution, and reports as the samplers do.

import { logSumExp } from "../distributions/special.js";
import { ModelError } from "../errors.js";
import { Enumeration } from "../inference/exact/enumerate.js";
import { Unsuitable } from "../inference/samples.js";

/** @import { Distribution } from "../distributions/distribution.js" */
/** @import { Frame, Model, Step } from "../machine/trampoline.js" */

export class Exhaustive extends Enumeration {
  /** @param {Model} model */
  constructor(model) {
    const limits = { maxExecutions: Infinity, maxTreeSize: Infinity, maxDraws: Infinity, deadline: Infinity };
    super(model, { order: "depthFirst", ...limits });
  }

  solve() {
    try {
      const { values, logWeights } = super.solve();
      // The search tries the last value of a draw first.
      const table = { values: [...values].reverse(), logWeights: [...logWeights].reverse() };
      return { ...table, held: table.values, logZ: logSumExp(logWeights) };
    } catch (error) {
      // With no limits and no native code, it gives up only when every execution has weight zero.
      if (!(error instanceof Unsuitable && error.engine === this)) throw error;
      return { values: [], held: [], logWeights: [], logZ: -Infinity };
    }
  }

  /** @type {(k: Frame, dist: Distribution) => Step} */
  suspendDraw(k, dist) {
    if (dist.supportSize() > 0) return super.suspendDraw(k, dist);
    throw new ModelError(
      `enumeration cannot try every value of ${dist.isContinuous ? "a continuous" : "an unbounded"} distribution`,
      "use a sampler, such as `-m smc-bpf` or `infer (BPF {})`, or draw from a `Categorical` over a grid of values",
    );
  }
}
