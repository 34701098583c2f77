// Calls between CPS code and code whose convention the compiler could not settle.
//
// A CPS function that such calls can reach is an ordinary function that runs it to its end, marked with the
// CPS code under a symbol.

import { ModelError } from "../errors.js";
import { currentAddress, leaveAddress } from "./addresses.js";
import { HALT, machine } from "./engine.js";
import { budget, Done, settle } from "./trampoline.js";

/** @import { Frame } from "./trampoline.js" */

/** @type {Frame} */
const RETURN = { resume: (value) => new Done(value) };

const CPS = Symbol("cps");

/** Numbers the calls of `callFromNative`. A frame that was made in one cannot be resumed in another. */
export const nativeCalls = { current: 0, count: 0 };

/**
 * @param {any} wrapper
 * @returns {Function | undefined}
 */
export function suspendingCode(wrapper) {
  return wrapper[CPS];
}

/**
 * @param {any} wrapper
 * @param {Function} code
 */
export function markSuspending(wrapper, code) {
  wrapper[CPS] = code;
}

/**
 * @param {Frame} k
 * @param {any} callee
 * @param {...unknown} args
 */
export function callChecked(k, callee, ...args) {
  if (typeof callee !== "function") refuseToCall("this", callee);
  const code = callee[CPS];
  return code === undefined ? k.resume(callee(...args)) : code(k, ...args);
}

/**
 * @param {Frame} k
 * @param {any} target
 * @param {string} key
 * @param {...unknown} args
 */
export function invokeChecked(k, target, key, ...args) {
  const callee = target[key];
  if (typeof callee !== "function") refuseToCall(`\`${String(key)}\``, callee);
  const code = callee[CPS];
  return code === undefined ? k.resume(callee.call(target, ...args)) : code.call(target, k, ...args);
}

/**
 * @param {string} what
 * @param {unknown} value
 */
export function refuseToCall(what, value) {
  throw new ModelError(`${what} is not a function: it is ${value === null ? "null" : typeof value}`);
}

/**
 * Runs CPS code to its end. Engines treat its draws and weights as those of direct-style code.
 * @param {Function} code
 * @param {unknown} receiver
 * @param {unknown[]} args
 */
export function callFromNative(code, receiver, args) {
  const { current } = nativeCalls;
  nativeCalls.current = nativeCalls.count = (nativeCalls.count + 1) | 0;
  const { crossing } = machine;
  const outerBudget = budget[0];
  const entered = currentAddress();
  machine.crossing = true;
  try {
    const stop = settle(code.call(receiver, RETURN, ...args));
    if (!(stop instanceof Done)) throw HALT;
    return stop.value;
  } finally {
    nativeCalls.current = current;
    machine.crossing = crossing;
    budget[0] = outerBudget;
    leaveAddress(entered);
  }
}

/**
 * How the top level calls a CPS function.
 * @param {Function} code
 * @param {...unknown} args
 */
export function callToEnd(code, ...args) {
  return callFromNative(code, undefined, args);
}

/** @param {string} method */
export function cannotCross(method) {
  return new ModelError(
    `${method} has to pause at this draw, but JavaScript code called the function that makes it`,
    "call the function from the program's own code, for example with `map` and not `_.map`",
  );
}
