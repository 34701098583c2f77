/** How eagerly V8 optimises. */

/** Flags come and go, and V8 complains on standard error of one that it does not know. */
const NEWEST_KNOWN_NODE = 24;

let isEager = false;

/** For every program, under the Node that comes with ppl2js. */
export function tuneOptimiser() {
  if (Number.parseInt(process.versions.node, 10) !== 24) return;
  const v8 = require("node:v8");
  // A `for...in` that reads the fields of records of many shapes can be optimised and thrown out again without
  // end. That nearly doubled the time of a planner whose states were keys of a cache.
  v8.setFlagsFromString("--no-enable-enumerated-keyed-access-bytecode");
  // Likewise a long loop that is first compiled while it runs, and is given now a number and now a tracked one.
  v8.setFlagsFromString("--no-maglev-hoist-osr-value-phi-untagging");
  // The last tier takes milliseconds for a function, and saves it tens of nanoseconds a call. Started after the
  // default of 3,000 calls, it was a third of a short run.
  v8.setFlagsFromString("--invocation-count-for-turbofan=100000");
}

/**
 * By default V8 leaves some samplers and scores as calls, which box their floats. Inlining them took a tenth off
 * filters that run for seconds, but makes short runs slower, so it waits until a long one is announced.
 */
export function inlineEagerly() {
  if (isEager || Number.parseInt(process.versions.node, 10) > NEWEST_KNOWN_NODE) return;
  isEager = true;
  const v8 = require("node:v8");
  v8.setFlagsFromString("--max-inlined-bytecode-size-cumulative=2500");
  v8.setFlagsFromString("--min-inlining-frequency=0.02");
}
