// JavaScript hides what a closure holds, so the compiler writes it on each function that is used as a value.

import { noteChange, noteForeign } from "../machine/effects.js";

const CLOSURE = Symbol("closure");

/**
 * @param {any} closure
 * @param {unknown[] | null} contents A number for its code, and then its captures. Null if it is made only once.
 */
export function markClosure(closure, contents) {
  closure[CLOSURE] = contents;
}

/**
 * Undefined for a function that is not the program's.
 * @param {any} closure
 * @returns {any}
 */
export function closureOf(closure) {
  return closure[CLOSURE];
}

/** @param {unknown} callee The program's own functions report their effects themselves. */
export function noteCall(callee) {
  if (typeof callee === "function" && closureOf(callee) === undefined) noteForeign();
}

/** @param {unknown} method It has the name of one of JavaScript's that change their object. */
export function noteMethod(method) {
  if (typeof method === "function" && closureOf(method) === undefined) noteChange();
}

/**
 * The method has the name of a harmless one, which says nothing if the object is a record or a package's.
 * @param {any} target
 * @param {string} key
 */
export function noteReceiver(target, key) {
  if (
    Array.isArray(target) ||
    (typeof target !== "function" && (typeof target !== "object" || target === null))
  )
    return;
  if (target.asState !== undefined || ArrayBuffer.isView(target)) return;
  if (target[key] !== Reflect.get(Object.prototype, key)) noteCall(target[key]);
}
