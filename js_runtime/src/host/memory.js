/** How much memory a program gets under Node. */
import { totalmem } from "node:os";

/** Holds some ten million frames of direct-style recursion. Only the pages in use cost memory. */
const STACK_MB = 1024;
/** Particles that die young are never copied, so a larger nursery saves time and costs memory. */
const YOUNG_GENERATION_MB = 96;
/** The heap's share of the machine, or of its container. Node's `--max-old-space-size` overrides it. */
const OLD_GENERATION_SHARE = 2 / 3;

const MB = 2 ** 20;
const NEARLY_FULL = 0.8;
const SMALL_HEAP = 32 * MB;

export function resourceLimits() {
  const available = Math.min(totalmem(), process.constrainedMemory?.() || Infinity);
  return {
    stackSizeMb: STACK_MB,
    maxYoungGenerationSizeMb: YOUNG_GENERATION_MB,
    maxOldGenerationSizeMb: Math.floor((available * OLD_GENERATION_SHARE) / MB),
  };
}

/**
 * Whether the old generation is nearly full. An engine that asks can fail at a place in the program,
 * whereas V8 would end the worker without a stack.
 * @param {(name: string) => any} require
 */
export function memoryIsShort(require) {
  // Small runs never pay for loading `v8`.
  if (process.memoryUsage().heapUsed < SMALL_HEAP) return false;
  /** @type {typeof import("node:v8")} */
  const v8 = require("node:v8");
  let used = 0;
  for (const space of v8.getHeapSpaceStatistics()) {
    if (!space.space_name.startsWith("new_")) used += space.space_used_size;
  }
  const limit = v8.getHeapStatistics().heap_size_limit - YOUNG_GENERATION_MB * MB;
  return used > NEARLY_FULL * Math.max(limit, SMALL_HEAP);
}
