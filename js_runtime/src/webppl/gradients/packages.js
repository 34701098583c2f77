// A package's ordinary functions refuse tracked values, since `typeof` or a test of truth would misread one.

import { refusingTracked } from "../../gradients/values.js";
import { loadPackage as loadPlainly } from "../packages/loading.js";
import { signatureOf, textOf } from "../packages/signature.js";

/** JavaScript that is written for WebPPL's own differentiation says so. */
const KNOWS_OF_GRADIENTS = /\b(ad|T)\.\w/;

/** @type {WeakMap<object, any>} */
const guards = new WeakMap();

/** @type {(value: any) => any} */
function guarded(value) {
  const isOrdinary =
    typeof value === "function"
      ? signatureOf(value) === null && !KNOWS_OF_GRADIENTS.test(textOf(value))
      : value?.constructor === Object;
  if (!isOrdinary) return value;
  if (!guards.has(value))
    guards.set(value, new Proxy(typeof value === "function" ? refusingTracked(value) : value, FIELDS));
  return guards.get(value);
}

/** @type {ProxyHandler<any>} */
const FIELDS = {
  get(target, key) {
    const own = Object.getOwnPropertyDescriptor(target, key);
    // A proxy must give a frozen field as it is.
    const isFixed = own === undefined || own.writable === false || key === "prototype";
    return isFixed ? target[key] : guarded(target[key]);
  },
};

/** @type {typeof loadPlainly} */
export function loadPackage(path, variable) {
  return guarded(loadPlainly(path, variable));
}
