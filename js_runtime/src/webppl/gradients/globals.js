// What JavaScript's own functions see of a tracked value. A program that asks for gradients names these in the
// place of the globals, which stay as they are for the host and for packages.

import { isTracked, plain, refuseToConvert, Tracked, tape } from "../../gradients/tape.js";
import { byValue, holdsTracked, refusingTracked } from "../../gradients/values.js";

for (const name of /** @type {const} */ ([
  "toExponential",
  "toFixed",
  "toLocaleString",
  "toPrecision",
  "toString",
])) {
  /** @this {Tracked} @param {any[]} args */
  function value(...args) {
    return this.value[name](...args);
  }
  Object.defineProperty(Tracked.prototype, name, { value });
}

/** @type {<F extends Function>(convert: F) => F} To a number, which a tracked one is already. */
function converting(convert) {
  return new Proxy(convert, { apply: (_, __, args) => (isTracked(args[0]) ? args[0] : convert(...args)) });
}

const statics = new Map([
  ["parseFloat", converting(parseFloat)],
  ...["isFinite", "isInteger", "isNaN", "isSafeInteger", "parseInt"].map(
    (name) => /** @type {const} */ ([name, byValue(Reflect.get(Number, name))]),
  ),
]);

/**
 * A key is found by its identity, where a plain number would be by its value.
 * @type {(Class: any, methods: string[]) => any}
 */
function keyed(Class, methods) {
  const Guarded = class extends Class {};
  Object.defineProperty(Guarded, "name", { value: Class.name });
  Object.defineProperty(Guarded, Symbol.hasInstance, {
    value: (/** @type {unknown} */ x) => x instanceof Class,
  });
  for (const name of methods) {
    /** @this {unknown} @param {unknown[]} args */
    function value(...args) {
      return isTracked(args[0]) ? refuseToConvert() : Class.prototype[name].apply(this, args);
    }
    Object.defineProperty(Guarded.prototype, name, { value });
  }
  return Guarded;
}

/** The texts that this recording has made of tracked values, with those values. */
let written = { epoch: 0, sources: new Map() };

/** @type {(parsed: any, source: any) => any} Puts back the tracked numbers that a round trip has made plain. */
function retracked(parsed, source) {
  if (isTracked(source)) return parsed === source.value ? source : parsed;
  if (typeof parsed !== "object" || parsed === null) return parsed;
  for (const key of Object.keys(parsed)) {
    const part = retracked(parsed[key], source?.[key]);
    if (!Object.is(part, parsed[key])) parsed[key] = part;
  }
  return parsed;
}

/** `JSON.parse(JSON.stringify(x))` is a common way to copy, and so has the gradient of a copy. */
const json = Object.create(JSON, {
  stringify: {
    value(/** @type {any} */ value, /** @type {any[]} */ ...format) {
      const text = JSON.stringify(value, ...format);
      if (tape.nodes > 0 && holdsTracked(value)) {
        if (written.epoch !== tape.epoch) written = { epoch: tape.epoch, sources: new Map() };
        written.sources.set(text, value);
      }
      return text;
    },
  },
  parse: {
    value(/** @type {string} */ text, /** @type {any} */ reviver) {
      const parsed = JSON.parse(text, reviver);
      const source = written.epoch === tape.epoch ? written.sources.get(text) : undefined;
      return source === undefined ? parsed : retracked(parsed, source);
    },
  },
});

const toBoolean = byValue(Boolean);
const toText = byValue(String);
const toNumber = new Proxy(converting(Number), {
  get: (target, key) => statics.get(/** @type {string} */ (key)) ?? Reflect.get(target, key),
});
const toFloat = converting(parseFloat);
const toInteger = byValue(parseInt);
const testFinite = byValue((/** @type {unknown} */ x) => Number.isFinite(Number(x)));
const testNaN = byValue((/** @type {unknown} */ x) => Number.isNaN(Number(x)));
const clone = refusingTracked(structuredClone);
const GuardedMap = keyed(Map, ["delete", "get", "has", "set"]);
const GuardedSet = keyed(Set, ["add", "delete", "has"]);

export {
  clone as structuredClone,
  GuardedMap as Map,
  GuardedSet as Set,
  json as JSON,
  testFinite as isFinite,
  testNaN as isNaN,
  toBoolean as Boolean,
  toFloat as parseFloat,
  toInteger as parseInt,
  toNumber as Number,
  toText as String,
};

/**
 * An operand of a method that compares or joins elements, such as `indexOf`. Other objects keep their identity.
 * @param {unknown} value
 */
export function plainElements(value) {
  return Array.isArray(value) && value.some(isTracked) ? value.map(plain) : plain(value);
}
