// WebPPL's JSON, in which the infinities are the strings "Infinity" and "-Infinity".

/**
 * @param {unknown} value
 * @returns {string}
 */
export function serialize(value) {
  return JSON.stringify(value, (_, x) => (x === Infinity || x === -Infinity ? String(x) : x));
}

/** @param {string} text */
export function deserialize(text) {
  return JSON.parse(text, (_, x) => (x === "Infinity" || x === "-Infinity" ? Number(x) : x));
}
