// Cycles of tail calls in direct style. See the compiler's `transform/tail_calls.py`.
//
// Each such call tells its callee how long the chain is. The call that would make it too long starts a
// trampoline, and from then on a chain that grows too long returns to that trampoline.

const LONGEST = 256;
/** Depths from here up mean that a trampoline is waiting at the start of the chain. */
const DRIVEN = 2 * LONGEST;

/** @type {{callee: Function | null, depth: number}} */
const hop = { callee: null, depth: 0 };

class Pending {
  /**
   * @param {Function} callee
   * @param {unknown[]} args
   */
  constructor(callee, args) {
    this.callee = callee;
    this.args = args;
  }
}

/** @param {Function} self The function that has just been entered. */
export function tailDepth(self) {
  const depth = hop.callee === self ? hop.depth : 0;
  hop.callee = null;
  return depth;
}

/**
 * @param {Function} callee
 * @param {number} depth
 */
export function mayHop(callee, depth) {
  if (depth === LONGEST || depth === DRIVEN + LONGEST) return false;
  hop.callee = callee;
  hop.depth = depth + 1;
  return true;
}

/**
 * @param {Function} callee
 * @param {number} depth
 * @param {...unknown} args
 */
export function tailCall(callee, depth, ...args) {
  let result = new Pending(callee, args);
  if (depth >= DRIVEN) return result;
  while (result instanceof Pending) {
    const next = result.callee;
    hop.callee = next;
    hop.depth = DRIVEN;
    result = next(...result.args);
  }
  return result;
}
