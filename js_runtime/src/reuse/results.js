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

/** @type {WeakMap<object, number>} Each outcome that has been seen, with the number of the work that came next. */
const seen = new WeakMap();
/** For each result. If the outcomes are fresh, noting them is of no use. */
const MOST_NOTED = 16;

/**
 * Whether the value is a distribution whose outcomes are all older than the work that gave it, and so not fresh.
 * @param {unknown} value
 * @param {number} work Its number.
 * @param {number} next That of the next work to begin.
 */
export function hasOldOutcomes(value, work, next) {
  if (!(value instanceof Distribution) || value.supportSize() === 0) return false;
  let news = 0;
  for (const outcome of /** @type {any[]} */ (contentsOf(value))) {
    if (isPrimitive(outcome) || (seen.get(outcome) ?? Infinity) <= work) continue;
    if (!seen.has(outcome)) seen.set(outcome, next);
    if (++news === MOST_NOTED) break;
  }
  return news === 0;
}

/** The fresh parts of a result, and how to copy them. */
export class Copier {
  /**
   * @param {unknown} result
   * @param {unknown} earlier The result of the same work, done before.
   */
  constructor(result, earlier) {
    /** @type {Map<unknown, Plan>} */
    const fresh = new Map();
    this.isPossible = true;
    /** Whether a fresh part is held in two places. */
    this.hasAliases = false;
    this.plan = this.planFor(result, earlier, fresh);
    this.parts = fresh.size;
  }

  /** @type {(first: any, second: any, fresh: Map<unknown, Plan>) => Plan} */
  planFor(first, second, fresh) {
    if (Object.is(first, second)) return null;
    const known = fresh.get(first);
    if (known !== undefined) {
      this.hasAliases = true;
      return known;
    }
    /** @type {Plan} */
    const plan = [];
    const isDistribution = first instanceof Distribution && second instanceof Distribution;
    if (!isDistribution && !(isPlain(first) && isPlain(second))) {
      this.isPossible = false;
      return null;
    }
    fresh.set(first, plan);
    const [own, other] = isDistribution ? [contentsOf(first), contentsOf(second)] : [first, second];
    for (const place of Array.isArray(own) ? own.keys() : Object.keys(own)) {
      const inner = this.planFor(own[place], other[place], fresh);
      if (inner !== null) plan.push([place, inner]);
    }
    if (!isDistribution) return plan;
    // Nothing can change a distribution, so only its outcomes need to be new.
    if (plan.length > 0 && !("withOutcomes" in first)) this.isPossible = false;
    fresh.set(first, plan.length > 0 ? plan : null);
    return plan.length > 0 ? plan : null;
  }

  /** @param {unknown} result */
  copy(result) {
    return copyBy(result, this.plan, this.hasAliases ? new Map() : null);
  }
}

/** @param {any} value An array with fields, as `match` gives, would lose them. */
function isPlain(value) {
  return Array.isArray(value) ? Object.keys(value).length <= value.length : value?.constructor === Object;
}

/** @type {(value: any, plan: Plan, copies: Map<unknown, unknown> | null) => unknown} */
function copyBy(value, plan, copies) {
  if (plan === null) return value;
  if (copies?.has(value)) return copies.get(value);
  const isDistribution = value instanceof Distribution;
  const copy = isDistribution ? contentsOf(value) : Array.isArray(value) ? value.slice() : { ...value };
  copies?.set(value, copy);
  for (let i = 0; i < plan.length; i++) copy[plan[i][0]] = copyBy(copy[plan[i][0]], plan[i][1], copies);
  if (!isDistribution) return copy;
  const renewed = /** @type {any} */ (value).withOutcomes(copy);
  copies?.set(value, renewed);
  return renewed;
}
