import { isBoxed, refuseToConvert, unboxed } from "./tape.js";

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

/** Only a value that is nested this deeply is suspected of containing itself. */
const SUSPECT_DEPTH = 32;

/**
 * Whether `stripped` would change it. This also serves for what JavaScript made, which may contain itself.
 * @param {unknown} whole
 */
export function holdsTracked(whole) {
  /** @type {Set<object> | null} */
  let seen = null;
  /** @type {(value: any, depth: number) => boolean} */
  const holds = (value, depth) => {
    if (typeof value !== "object" || value === null || seen?.has(value)) return false;
    if (!Array.isArray(value) && value.constructor !== Object) return stripped(value) !== value;
    if (depth === SUSPECT_DEPTH) seen ??= new Set();
    seen?.add(value);
    return (Array.isArray(value) ? value : Object.values(value)).some((part) => holds(part, depth + 1));
  };
  return holds(whole, 0);
}

/**
 * For a function whose result has no gradient, such as a test or a text: it sees the plain values.
 * @type {<F extends Function>(f: F) => F}
 */
export function byValue(f) {
  return new Proxy(f, {
    apply: (_, self, args) => f.apply(self, holdsTracked(args) ? stripped(args) : args),
  });
}

/**
 * The same, for one that does not look inside its arguments.
 * @type {(f: Function) => (...args: any[]) => any}
 */
export function bySurface(f) {
  return (...args) => f(...args.map(unboxed));
}

/**
 * For JavaScript that might take a tracked number for some other object, and not fail.
 * @type {<F extends Function>(f: F) => F}
 */
export function refusingTracked(f) {
  /** @type {(args: unknown[]) => unknown[]} */
  const checked = (args) => (holdsTracked(args) ? refuseToConvert() : args);
  return new Proxy(f, {
    apply: (_, self, args) => Reflect.apply(f, self, checked(args)),
    construct: (_, args, Class) => Reflect.construct(f, checked(args), Class),
  });
}
