export { allPreserved, asItWas, preserved, valuesCanChange } from "./copies.js";
export { hasHashedIdentity, hashValue, sameValue } from "./equality.js";
export { ValueIndex } from "./value-index.js";
export { ValueMap } from "./value-map.js";
