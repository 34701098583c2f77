// The calling convention of CPS code.
//
// A CPS function takes a frame as its first argument, and gives it its result by `k.resume(value)`. What the
// function itself returns travels untouched through all its callers to the engine, and says why it stopped.

import { ModelError } from "../errors.js";
import { session } from "../session.js";

/**
 * The rest of an execution. Frames are immutable, and may be resumed many times.
 * @typedef {{resume(value?: any): Step}} Frame
 */

/**
 * Where an execution stopped: the frame at which it paused, a `Done`, or undefined if it was abandoned.
 * @typedef {Frame | undefined} Stop
 */

/**
 * A stop, or a function to call once the stack has unwound.
 * @typedef {Stop | (() => Step)} Step
 */

/** @typedef {(k: Frame) => Step} Model */

/** A finished execution. Resuming it changes nothing, so a filter can treat it as any other particle. */
export class Done {
  /** @param {any} value */
  constructor(value) {
    this.value = value;
  }

  resume() {
    return this;
  }
}

/** How many CPS calls may pile up before the stack is unwound. */
const DEPTH_BUDGET = 400;
const BOUNCES_PER_MEMORY_CHECK = 1024;
const BOUNCES_PER_DEPTH_CHECK = 32 * BOUNCES_PER_MEMORY_CHECK;
/** About as many as the machine's stack holds in direct style. */
const MOST_FRAMES = 10_000_000;

export const budget = new Int32Array([DEPTH_BUDGET]);
let bounces = 0;

export function stackIsDeep() {
  return --budget[0] < 0;
}

/**
 * Puts off a call. A closure in the caller would do, but V8 would then allocate its context on every call.
 * @param {Function} code
 * @param {unknown} receiver
 * @param {...unknown} args
 * @returns {Step}
 */
export function bounce(code, receiver, ...args) {
  bounces = (bounces + 1) % BOUNCES_PER_DEPTH_CHECK;
  if (bounces % BOUNCES_PER_MEMORY_CHECK === 0) checkMemory();
  if (bounces === 0) [receiver, ...args].forEach(checkDepth);
  return code.bind(receiver, ...args);
}

/**
 * Recursion in CPS fills the heap and not the stack, and would go on until all memory was gone.
 * @param {any} value A frame, if it is one, holds the next as `k`.
 */
function checkDepth(value) {
  for (let depth = 0, frame = value; typeof frame?.resume === "function"; frame = frame.k) {
    if (++depth < MOST_FRAMES) continue;
    throw new ModelError(
      "the recursion is too deep",
      "check that every recursive function reaches its base case",
    );
  }
}

/** Failing here, unlike in V8, points at the program. */
export function checkMemory() {
  if (session.memoryIsShort?.()) {
    throw new ModelError(
      "the program ran out of memory",
      "if this function is recursive, does it always end?",
    );
  }
}

/**
 * @param {Frame} k
 * @param {unknown} value
 */
export function resume(k, value) {
  budget[0] = DEPTH_BUDGET;
  return settle(k.resume(value));
}

/**
 * @param {Step} step
 * @returns {Stop}
 */
export function settle(step) {
  while (typeof step === "function") {
    budget[0] = DEPTH_BUDGET;
    step = step();
  }
  return step;
}
