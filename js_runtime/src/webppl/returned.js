// A later execution may change what an earlier one returned. Where a program could do that, each result travels
// through the sampler together with what it held.

import { outcomeOf } from "../machine/query.js";
import { asItWas, preserved, valuesCanChange } from "../values/index.js";

/** @import { Model } from "../machine/trampoline.js" */

class Returned {
  /** @param {unknown} value */
  constructor(value) {
    this.value = value;
    this.held = preserved(value);
  }
}

/** @type {(model: Model) => Model} */
export function preservingOutcomes(model) {
  if (!valuesCanChange()) return model;
  return (k) =>
    model({ resume: (value) => k.resume(typeof value === "object" ? outcomeOf(value, preserve) : value) });
}

/** @param {unknown} value */
function preserve(value) {
  return new Returned(value);
}

/** @param {unknown} result Of an execution of such a model. */
export function returnedValue(result) {
  return result instanceof Returned ? asItWas(result.value, result.held) : result;
}

/** @param {unknown[]} results */
export function unpacked(results) {
  if (!valuesCanChange() || !results.some((result) => result instanceof Returned)) {
    return { values: results, held: results };
  }
  return {
    values: results.map((result) => (result instanceof Returned ? result.value : result)),
    held: results.map((result) => (result instanceof Returned ? result.held : result)),
  };
}
