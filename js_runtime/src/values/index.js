export { allPreserved, asItWas, preserved, valuesCanChange } from "./copies.js";
export { sameValue } from "./equality.js";
export { hasHashedIdentity, hashValue } from "./hashing.js";
export { ValueIndex } from "./value-index.js";
export { ValueMap } from "./value-map.js";
