export { hashValue, sameValue } from "./equality.js";
export { ValueIndex } from "./value-index.js";
export { ValueMap } from "./value-map.js";
