// How a remembered result can be handed out again, such that no program can tell.
//
// A part that the work made afresh must be made afresh each time, or `===` and changes in place would show that
// two results are one. Which parts those are shows when the work is done twice: the others are identical.

import { Distribution } from "../distributions/distribution.js";

/**
 * The fresh parts of a value, each by its place and with its own fresh parts. Null if the value is not fresh.
 * @typedef {[string | number, Plan][] | null} Plan
 */

/** @param {unknown} value */
function isPrimitive(value) {
  return value === null || (typeof value !== "object" && typeof value !== "function");
}

/**
 * Whether the value has no part that a program could change or tell from an equal one.
 * @param {unknown} value
 */
export function isFlat(value) {
  if (!(value instanceof Distribution)) return isPrimitive(value);
  const size = value.supportSize();
  for (let i = 0; i < size; i++) if (!isPrimitive(value.valueAt(i))) return false;
  return size > 0;
}

/**
 * All the objects and functions in a value, itself among them.
 * @param {unknown} value
 * @returns {Set<any>}
 */
export function partsOf(value) {
  const parts = new Set(isPrimitive(value) ? [] : [value]);
  for (const part of parts) for (const inner of contentsOf(part)) if (!isPrimitive(inner)) parts.add(inner);
  return parts;
}

/** @type {(part: any) => unknown[]} */
function contentsOf(part) {
  if (Array.isArray(part)) return part;
  if (part instanceof Distribution && part.supportSize() > 0) {
    return Array.from({ length: part.supportSize() }, (_, i) => part.valueAt(i));
  }
  return part.constructor === Object || part.asState?.() === part ? Object.values(part) : [];
}

/** @param {any} part A function may hold state, as one that `mem` made does. */
export function isData(part) {
  return (
    Array.isArray(part) || [Object, Float64Array].includes(part.constructor) || part.asState?.() === part
  );
}

/**
 * Undefined if a fresh part cannot be copied.
 * @param {any} first
 * @param {any} second The result of the same work, done again.
 * @param {Set<unknown>} fresh Takes the fresh parts.
 * @returns {Plan | undefined}
 */
export function planFor(first, second, fresh) {
  if (Object.is(first, second)) return null;
  if (isPrimitive(first) || isPrimitive(second) || fresh.has(first)) return undefined;
  fresh.add(first);
  if (first instanceof Distribution) {
    const others = contentsOf(second);
    return contentsOf(first).every((part, i) => Object.is(part, others[i])) ? null : undefined;
  }
  if (!Array.isArray(first) && first.constructor !== Object) return undefined;
  /** @type {Plan} */
  const plan = [];
  for (const place of Array.isArray(first) ? first.keys() : Object.keys(first)) {
    const inner = planFor(/** @type {any} */ (first)[place], second[place], fresh);
    if (inner === undefined) return undefined;
    if (inner !== null) plan.push([place, inner]);
  }
  // An array with fields, as `match` gives, would lose them.
  return Array.isArray(first) && Object.keys(first).length > first.length ? undefined : plan;
}

/** @type {(value: any, plan: Plan) => unknown} */
export function copyBy(value, plan) {
  if (plan === null) return value;
  const copy = Array.isArray(value) ? value.slice() : { ...value };
  for (let i = 0; i < plan.length; i++) copy[plan[i][0]] = copyBy(value[plan[i][0]], plan[i][1]);
  return copy;
}
