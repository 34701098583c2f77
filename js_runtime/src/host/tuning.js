/** How eagerly V8 optimises. */

/** Flags come and go, and V8 complains on standard error of one that it does not know. */
const NEWEST_KNOWN_NODE = 24;

let isEager = false;

/**
 * In Node 24, a `for...in` that reads the fields of records of many shapes can be optimised and thrown out again
 * without end. That nearly doubled the time of a planner whose states were keys of a cache. Likewise a long
 * loop that is first compiled while it runs, and is given now a number and now a tracked one.
 */
export function avoidDeoptimisationLoops() {
  if (Number.parseInt(process.versions.node, 10) !== 24) return;
  const v8 = require("node:v8");
  v8.setFlagsFromString("--no-enable-enumerated-keyed-access-bytecode");
  v8.setFlagsFromString("--no-maglev-hoist-osr-value-phi-untagging");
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
