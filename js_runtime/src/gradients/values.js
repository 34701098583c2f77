import { Differentiable } from "./densities.js";
import { Tracked, TrackedTensor } from "./tape.js";

/**
 * The value with no tracked part, at any depth of its arrays and records. It is itself if it had none.
 * @param {any} value
 * @returns {any}
 */
export function stripped(value) {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Tracked || value instanceof TrackedTensor) return value.value;
  if (value instanceof Differentiable) return value.base;
  if (Array.isArray(value)) {
    let copy = value;
    for (let i = 0; i < value.length; i++) {
      const item = stripped(value[i]);
      if (item === value[i] || typeof value[i] !== "object") continue;
      if (copy === value) copy = value.slice();
      copy[i] = item;
    }
    return copy;
  }
  if (value.constructor !== Object) return value;
  let copy = value;
  for (const key in value) {
    const field = stripped(value[key]);
    if (field === value[key] || typeof value[key] !== "object") continue;
    if (copy === value) copy = { ...value };
    copy[key] = field;
  }
  return copy;
}

/**
 * A distribution whose parameters may be tracked.
 * @param {new (...parameters: any[]) => import("../distributions/distribution.js").Distribution} Class
 * @param {any[]} parameters
 */
export function distributionOf(Class, ...parameters) {
  const values = stripped(parameters);
  const base = new Class(...values);
  return values === parameters ? base : new Differentiable(base, parameters);
}
