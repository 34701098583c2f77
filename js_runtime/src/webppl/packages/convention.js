// Calls between the program and JavaScript that is written in WebPPL's convention, `(store, k, address, ...args)`.
//
// Such code gives its result to `k(store, value)`, and returns a thunk for WebPPL's trampoline. The thunks that it
// gets from here each hide a step of this runtime's own. So the package's part of a continuation sits inside a
// frame, and inference can pause there and resume many times. See the compiler's `transform/packages.py`.

import { ModelError } from "../../errors.js";
import { address } from "../../machine/addresses.js";
import {
  callFromNative,
  markSuspending,
  nativeCalls,
  refuseToCall,
  suspendingCode,
} from "../../machine/calls.js";
import { adoptGlobals, ownGlobals, readGlobals } from "../../machine/store.js";
import { bounce } from "../../machine/trampoline.js";
import { isObject } from "../language.js";
import { DELEGATING, signatureOf, textOf } from "./signature.js";

/** @import { Frame, Step } from "../../machine/trampoline.js" */
/** @import { Signature } from "./signature.js" */

/** On a function of the program, as JavaScript sees it: the same function, as the program calls it. */
const INNER = Symbol("inner");
const STEP = Symbol("step");
const ADDRESS_MARK = "ppl2js@";

/** @type {Signature} */
const ALWAYS = { certain: true, fits: () => true };

/** @type {WeakMap<Function, Function>} What the program calls in the place of each JavaScript function. */
const adapters = new WeakMap();
/** @type {WeakSet<Function>} Those that are in WebPPL's convention even when they are called as methods. */
const certain = new WeakSet();
/** @type {WeakMap<Function, Function>} */
const exposed = new WeakMap();

// The program calls a package

/**
 * What a call by name should call.
 * @param {any} callee
 * @param {string} name
 */
export function callable(callee, name) {
  if (typeof callee !== "function") refuseToCall(name ? `\`${name}\`` : "this", callee);
  return callee[INNER] ?? adapters.get(callee) ?? adapt(callee, signatureOf(callee));
}

/**
 * What a method should be called on. WebPPL takes a method for ordinary JavaScript.
 * @param {any} target
 * @param {PropertyKey} key
 */
export function receiverFor(target, key) {
  const method = target?.[key];
  if (typeof method !== "function" || method[INNER] !== undefined) return target;
  const adapter = callable(method, "");
  return adapter !== method && certain.has(method) ? { [key]: adapter.bind(target) } : target;
}

/**
 * Says that a function is in WebPPL's convention, whatever its text.
 * @param {Function} f
 */
export function assumeConvention(f) {
  if (!(INNER in f)) adapt(f, ALWAYS);
}

/**
 * What a module exports hands its arguments on to the module's own code, and not to a function of the program.
 * @param {unknown} exports
 */
export function noteExports(exports) {
  const fields = Object.values(Object.getOwnPropertyDescriptors(Object(exports))).map(({ value }) => value);
  for (const f of [exports, ...fields]) {
    if (typeof f === "function" && f.length === 0 && signatureOf(f) === DELEGATING) adapt(f, null);
  }
}

/**
 * A draw's options, whose functions the engines call as ordinary ones.
 * @param {any} options
 */
export function callableOptions(options) {
  if (!isObject(options)) return options;
  const adapted = { ...options };
  for (const key of ["guide", "driftKernel"]) {
    if (typeof options[key] === "function") adapted[key] = callable(options[key], key);
  }
  return adapted;
}

/**
 * @param {Function} f
 * @param {Signature | null} signature
 */
function adapt(f, signature) {
  const adapter = signature === null ? f : adapterFor(f, signature);
  if (signature?.certain) certain.add(f);
  adapters.set(f, adapter);
  return adapter;
}

/**
 * @param {Function} f
 * @param {Signature} signature
 */
function adapterFor(f, { fits }) {
  /** @type {(this: unknown, k: Frame, ...args: unknown[]) => Step} */
  function code(k, ...args) {
    if (!fits(args)) return k.resume(f.apply(this, args));
    return follow(f.call(this, ownGlobals(), continuation(k), ADDRESS_MARK + address[0], ...args), f);
  }
  /** @type {(this: unknown, ...args: unknown[]) => unknown} */
  function adapter(...args) {
    return callFromNative(code, this, args);
  }
  markSuspending(adapter, code);
  return adapter;
}

/** @param {Frame} k */
function continuation(k) {
  const madeIn = nativeCalls.current;
  return (/** @type {any} */ store, /** @type {unknown} */ value) => {
    checkStore(store);
    return thunk(
      () => {
        if (nativeCalls.current !== madeIn) throw cannotResume();
        adoptGlobals(store);
        return k.resume(value);
      },
      () => {
        throw cannotResume();
      },
    );
  };
}

function cannotResume() {
  return new ModelError(
    "a package resumes the program where it cannot be resumed",
    "a continuation cannot leave or re-enter an ordinary JavaScript call, and only a header can keep one",
  );
}

/**
 * @param {() => Step} step What the thunk stands for, once the package has returned it.
 * @param {() => unknown} alone What it does if the package runs it on a trampoline of its own.
 */
function thunk(step, alone) {
  return Object.assign(alone, { [STEP]: step });
}

/**
 * Runs a package's thunks until it hands control back.
 * @param {any} result
 * @param {Function} f What returned it.
 * @returns {Step}
 */
function follow(result, f) {
  let next = result;
  while (typeof next === "function") {
    if (next[STEP] !== undefined) return bounce(next[STEP], undefined);
    next = next();
  }
  throw new ModelError(
    `${f.name ? `\`${f.name}\`` : "a package's function"} ended without \`return k(store, value)\``,
    "it was called in WebPPL's convention, and cannot wait for a callback; call an ordinary function as a method",
  );
}

/** @param {unknown} store */
function checkStore(store) {
  if (typeof store !== "object" || store === null) {
    throw new ModelError("a package passed on something other than the store", "write `k(store, value)`");
  }
}

// A package calls the program

/**
 * @param {any} outer
 * @param {Function} inner
 */
export function markExposed(outer, inner) {
  outer[INNER] = inner;
  const code = suspendingCode(inner);
  if (code !== undefined) markSuspending(outer, code);
}

/**
 * A function of the library that is written in JavaScript, as a package may call it.
 * @param {Function} f
 */
export function exposedBuiltIn(f) {
  if (!exposed.has(f)) {
    const outer = Object.assign((/** @type {unknown[]} */ ...args) => callFromEither(f, undefined, args), f);
    markExposed(outer, f);
    exposed.set(f, outer);
  }
  return exposed.get(f);
}

/**
 * A call that JavaScript makes, in its own convention or in WebPPL's.
 * @param {Function} f
 * @param {unknown} receiver
 * @param {any[]} args
 */
export function callFromEither(f, receiver, args) {
  return typeof args[1] === "function" && isInConvention(args)
    ? answer(f, receiver, args)
    : f.apply(receiver, args);
}

/** @param {any[]} args */
function isInConvention([store, next, place, ...others]) {
  if (typeof place !== "string") return store === readGlobals();
  if (place.startsWith(ADDRESS_MARK)) return true;
  if (!isObject(store) || INNER in next || textOf(next).includes("[native code]")) return false;
  // lodash's `reduce` and `mergeWith` pass an object, an item, its key, and what holds it.
  return !others.some((holder) => holder?.[place] === next);
}

/**
 * @param {Function} f
 * @param {unknown} receiver
 * @param {any[]} given
 */
function answer(f, receiver, [store, next, place, ...args]) {
  checkStore(store);
  function enter() {
    adoptGlobals(store);
    address[0] = hashOf(String(place));
  }
  return thunk(
    () => {
      enter();
      /** @type {Frame} */
      const k = { resume: (value) => follow(next(ownGlobals(), value), next) };
      const code = suspendingCode(f);
      return code === undefined ? k.resume(f.apply(receiver, args)) : code.call(receiver, k, ...args);
    },
    () => {
      const [outerStore, outerAddress] = [readGlobals(), address[0]];
      enter();
      address[0] ^= outerAddress;
      const value = f.apply(receiver, args);
      const changed = ownGlobals();
      if (store !== outerStore) adoptGlobals(outerStore);
      address[0] = outerAddress;
      return next(changed, value);
    },
  );
}

/**
 * FNV-1a.
 * @param {string} text
 */
function hashOf(text) {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash;
}
