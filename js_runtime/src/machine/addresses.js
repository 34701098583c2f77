// The register that holds a hash of the current path of calls. See the compiler's `transform/addresses.py`,
// and `ir/identity.py` for the two numbers that stand for a site.

export const address = new Int32Array(1);
/** A hash of the paths to the nested enumerations that are running, whose own addresses start afresh. */
export const enclosingPath = new Int32Array(1);

export function currentAddress() {
  return address[0];
}

/** @type {(caller: number, scale: number, offset: number) => number} */
export function addressOf(caller, scale, offset) {
  return (Math.imul(caller, scale) + offset) | 0;
}

/** @type {(caller: number, scale: number, offset: number) => void} */
export function enterAddress(caller, scale, offset) {
  address[0] = (Math.imul(caller, scale) + offset) | 0;
}

/** @type {(loop: number, turn: number) => number} */
export function addressOfTurn(loop, turn) {
  const mixed = Math.imul(loop + turn, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

/**
 * Ends a call from native code, so that the next gets an address that does not depend on what this one did.
 * @param {number} entered
 */
export function leaveAddress(entered) {
  address[0] = addressOfTurn(entered, 1);
}

/** @param {number} drawn A draw's address. */
export function isAligned(drawn) {
  return (drawn & 1) === 1;
}
