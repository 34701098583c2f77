/** How much memory a program gets under Node. */
import { totalmem } from "node:os";
import { ModelError } from "../errors.js";

/** Holds some ten million frames of direct-style recursion. Only the pages in use cost memory. */
const STACK_MB = 1024;
/** Windows charges a thread's whole stack to the machine's memory, used or not, and chains run side by side. */
const WINDOWS_STACK_MB = 128;
/** Windows takes the size as a 32-bit number of bytes. */
const LARGEST_STACK_MB = 4095;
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
    stackSizeMb: stackSize(),
    maxYoungGenerationSizeMb: YOUNG_GENERATION_MB,
    maxOldGenerationSizeMb: Math.floor((available * OLD_GENERATION_SHARE) / MB),
  };
}

export function stackSize() {
  const setting = process.env.PPL2JS_STACK_MB;
  if (!setting) return process.platform === "win32" ? WINDOWS_STACK_MB : STACK_MB;
  if (/^[1-9]\d*$/.test(setting) && Number(setting) <= LARGEST_STACK_MB) return Number(setting);
  throw new ModelError(
    `PPL2JS_STACK_MB must be a whole number from 1 to ${LARGEST_STACK_MB}, not \`${setting}\``,
  );
}

/**
 * Whether the old generation is nearly full. An engine that asks can fail at a place in the program,
 * whereas V8 would end the worker without a stack.
 */
export function memoryIsShort() {
  // Small runs never pay for loading `v8`.
  if (process.memoryUsage().heapUsed < SMALL_HEAP) return false;
  const v8 = require("node:v8");
  let used = 0;
  for (const space of v8.getHeapSpaceStatistics()) {
    if (!space.space_name.startsWith("new_")) used += space.space_used_size;
  }
  const limit = v8.getHeapStatistics().heap_size_limit - YOUNG_GENERATION_MB * MB;
  // In a small heap, one collection of the nursery could carry it from below that mark to full.
  const spare = Math.max((1 - NEARLY_FULL) * limit, Math.min(YOUNG_GENERATION_MB * MB, limit / 3));
  return used > Math.max(limit - spare, NEARLY_FULL * SMALL_HEAP);
}
