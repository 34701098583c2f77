// Gives a distribution class the members that WebPPL programs expect of it.

import { Distribution } from "../../distributions/distribution.js";
import { ModelError } from "../../errors.js";
import { session } from "../../session.js";
import { label } from "../charts/label.js";

export const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** @param {Distribution} distribution */
export function supportOf(distribution) {
  const values = [];
  for (let i = 0, size = distribution.supportSize(); i < size; i++) values.push(distribution.valueAt(i));
  return values;
}

/**
 * @param {object} prototype
 * @param {object} members Those that the class already has are skipped.
 */
function supply(prototype, members) {
  for (const key of Reflect.ownKeys(members)) {
    if (
      key in prototype &&
      /** @type {any} */ (prototype)[key] !== /** @type {any} */ (Object.prototype)[key]
    )
      continue;
    const descriptor = Object.getOwnPropertyDescriptor(members, key);
    Object.defineProperty(prototype, key, { ...descriptor, enumerable: false });
  }
}

/** @type {ThisType<any> & object} */
const COMMON = {
  toString() {
    if (this.print) return this.print();
    const show = session.asWebppl ? session.require?.("node:util").inspect : label;
    return `${this.meta.name}(${show(this.params)})`;
  },
  inspect() {
    return this.toString();
  },
  [INSPECT]() {
    return this.toString();
  },
  toJSON() {
    const size = this.supportSize();
    if (size === 0) return { distribution: this.meta.name, params: this.params };
    const probs = Array.from({ length: size }, (_, i) => Math.exp(this.scoreAt(i)));
    return { probs, support: supportOf(this) };
  },
  /** The first of the most probable values, with its score. */
  MAP() {
    let best = 0;
    let score = -Infinity;
    for (let i = 0, size = finiteSize(this, "MAP"); i < size; i++) {
      const candidate = this.scoreAt(i);
      if (candidate > score) [best, score] = [i, candidate];
    }
    return { val: this.valueAt(best), score };
  },
  entropy() {
    let entropy = 0;
    for (let i = 0, size = finiteSize(this, "entropy"); i < size; i++) {
      const score = this.scoreAt(i);
      if (score > -Infinity) entropy -= Math.exp(score) * score;
    }
    return entropy;
  },
};

/**
 * @param {any} distribution
 * @param {string} method
 */
function finiteSize(distribution, method) {
  const size = distribution.supportSize();
  if (size > 0) return size;
  throw new ModelError(
    `\`${method}\` needs a distribution with finitely many values, and ${distribution.meta.name} is not one`,
  );
}

supply(Distribution.prototype, COMMON);

/** @this {Distribution} */
export function finite() {
  return supportOf(this);
}

/**
 * @param {number} lower
 * @param {number} upper
 */
export function between(lower, upper) {
  return () => ({ lower, upper });
}

/**
 * @typedef {object} Declaration
 * @property {string[]} params Their names, in the order of the class's `parameters()`.
 * @property {(this: any) => unknown} [support] Absent where WebPPL's distribution has no `support` method.
 */

/**
 * @param {{prototype: Distribution}} Class
 * @param {string} name
 * @param {Declaration} declaration
 */
export function declare({ prototype }, name, { params, support }) {
  const meta = { name, params: params.map((parameter) => ({ name: parameter })) };
  Object.defineProperty(prototype, "meta", { value: meta });
  if (support) supply(prototype, { support });
  if ("params" in prototype) return;
  Object.defineProperty(prototype, "params", {
    get() {
      const values = this.parameters();
      /** @type {Record<string, unknown>} */
      const record = {};
      for (let i = 0; i < params.length; i++) record[params[i]] = values[i];
      return record;
    },
  });
}
