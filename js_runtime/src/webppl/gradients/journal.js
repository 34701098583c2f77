// What an optimisation prints and logs as it goes, in the forms that scripts expect of WebPPL.

import { session } from "../../session.js";
import { fileSystem } from "./parameter-store.js";

/** @import { Slot } from "../../inference/variational/parameters.js" */
/** @typedef {(step: number, objective: number) => void} Entry */

const PRINT_INTERVAL = 200;

/** @type {(interval: number, entry: Entry) => Entry} At most once in so many milliseconds. */
function throttled(interval, entry) {
  let due = -Infinity;
  return (step, objective) => {
    const now = performance.now();
    if (now < due) return;
    due = now + interval;
    entry(step, objective);
  };
}

/** @type {(path: string) => Entry} */
function logTo(path) {
  const fs = fileSystem("`logProgress`");
  const start = performance.now();
  let index = 0;
  fs.writeFileSync(path, "index,iter,time,objective\n");
  return (step, objective) => {
    fs.appendFileSync(path, `${[index++, step, (performance.now() - start) / 1000, objective]}\n`);
  };
}

/**
 * @param {import("../methods.js").Settings} settings
 * @param {number} strength Of the weight decay.
 */
export function journalOf(settings, strength) {
  /** @type {Entry[]} */
  const entries = [];
  if (settings.verbose) {
    if (strength > 0) session.write(`Optimize will apply L2 weight decay with strength=${strength}.\n`);
    // A result document is read afterwards, and the seed must fix it.
    const interval = session.json ? Infinity : PRINT_INTERVAL;
    entries.push(
      throttled(interval, (step, objective) => session.write(`Iteration ${step}: ${objective}\n`)),
    );
  }
  if (settings.logProgress)
    entries.push(throttled(settings.logProgressThrottle, logTo(settings.logProgressFilename)));
  return {
    /** @type {Entry} */
    step(step, objective) {
      for (const entry of entries) entry(step, objective);
    },
    /** @param {number} norm */
    norm(norm) {
      if (settings.showGradNorm) session.write(`L2 norm of gradient: ${norm}\n`);
    },
  };
}

/** @param {Slot[]} slots */
export function checkGradient(slots) {
  for (const slot of slots) {
    const { slopes } = slot;
    let total = 0;
    for (let i = 0; i < slopes.length; i++) total += Math.abs(slopes[i]);
    if ((total > 0 && total < Infinity) || slopes.length === 0) continue;
    session.warn(
      `the gradient of the parameter \`${slot.parameter.name}\` is ${total === 0 ? "zero" : "not finite"}`,
    );
  }
}
