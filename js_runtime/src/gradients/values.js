import { isBoxed } from "./tape.js";

/**
 * The value with no tracked part, at any depth of its arrays and records. It is itself if it had none.
 * A class whose instances can hold such parts has a method `untracked`.
 * @param {any} value
 * @returns {any}
 */
export function stripped(value) {
  if (typeof value !== "object" || value === null) return value;
  if (isBoxed(value)) return value.value;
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
  if (value.constructor !== Object) return value.untracked?.() ?? value;
  let copy = value;
  for (const key in value) {
    const field = stripped(value[key]);
    if (field === value[key] || typeof value[key] !== "object") continue;
    if (copy === value) copy = { ...value };
    copy[key] = field;
  }
  return copy;
}
