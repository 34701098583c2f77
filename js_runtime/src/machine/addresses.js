// The register that holds a hash of the current path of calls. See the compiler's `transform/addresses.py`.

export const address = new Int32Array(1);

export function currentAddress() {
  return address[0];
}

/**
 * @param {number} caller
 * @param {number} site
 */
export function enterAddress(caller, site) {
  address[0] = extend(caller, site);
}

/**
 * Keeps the site's lowest bit, which says whether the draw is aligned.
 * @param {number} caller
 * @param {number} site
 */
export function drawAddress(caller, site) {
  return (extend(caller, site) & ~1) | (site & 1);
}

/** @param {number} drawn A draw's address. */
export function isAligned(drawn) {
  return (drawn & 1) === 1;
}

/**
 * @param {number} path
 * @param {number} site
 */
function extend(path, site) {
  const mixed = Math.imul(path + site, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}
