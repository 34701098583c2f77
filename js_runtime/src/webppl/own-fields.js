// A distribution's own fields, for programs that list or test them.
//
// WebPPL keeps the parameters in one own field, `params`. Ours are separate fields, since building that record
// would slow every draw. So whatever looks at own fields is handed a record that has WebPPL's.

import { Distribution } from "../distributions/distribution.js";
import { dists } from "./distributions.js";

/** @type {Record<string, string[]>} Beside `params`. */
const MORE_FIELDS = {
  Marginal: ["supp", "getDist"],
  SampleBasedMarginal: ["samples", "getDist", "normalizationConstant"],
};

const LODASH_READERS = "keys values entries toPairs has size findKey mapKeys mapValues pickBy omit omitBy";

/** @type {Map<string, string[]>} The fields that each family's constructor makes. */
const internals = new Map();

/**
 * Anything but a distribution of ours stands for itself.
 * @param {any} value
 */
export function ownFields(value) {
  if (!(value instanceof Distribution) || Object.hasOwn(value, "params")) return value;
  return recordOf(value);
}

/** @param {any} dist */
function recordOf(dist) {
  const { params, meta } = dist;
  if (!internals.has(meta.name)) internals.set(meta.name, Object.keys(dists[meta.name](params)));
  const added = Object.keys(dist).filter((key) => !internals.get(meta.name)?.includes(key));
  const shown = (MORE_FIELDS[meta.name] ?? []).filter((key) => dist[key] !== undefined);
  return { params, ...Object.fromEntries([...shown, ...added].map((key) => [key, dist[key]])) };
}

/** @param {Record<string, Function>} lodash */
export function showOwnFieldsTo(lodash) {
  for (const name of LODASH_READERS.split(" ")) {
    const read = lodash[name];
    lodash[name] = (/** @type {unknown} */ object, /** @type {unknown[]} */ ...rest) =>
      read(ownFields(object), ...rest);
  }
}

Object.defineProperty(Distribution.prototype, "hasOwnProperty", {
  writable: true,
  /** @param {PropertyKey} key */
  value(key) {
    return Object.hasOwn(ownFields(this), key);
  },
});
