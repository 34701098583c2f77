// Loads a package's JavaScript and its headers, among the globals that WebPPL gives them.

import { ModelError } from "../../errors.js";
import { session } from "../../session.js";
import { assertions } from "../assertions.js";
import { dists } from "../distributions.js";
import { parsedArguments } from "../environment.js";
import { query } from "../infer.js";
import { ad, numeric, T } from "../tensor-functions.js";
import { util } from "../util.js";
import { assumeConvention, exposedBuiltIn, noteExports } from "./convention.js";
import { textOf } from "./signature.js";

const MODEL_FUNCTIONS = ["sample", "factor", "observe", "sampleWithFactor"];

/** @type {Record<string, unknown>} */
let library = {};

/**
 * Sets up the globals, before any package loads.
 * @param {Record<string, unknown>} functions The part of the library that the packages' JavaScript names.
 */
export function preparePackages(functions) {
  library = functions;
  const _ = session.bundles.lodash.default;
  const modules = {
    _,
    _top: globalThis,
    ad,
    assert: assertions,
    dists: exposedDists(),
    numeric,
    query,
    T,
    util,
  };
  [_, ad.scalar, assertions, dists, numeric, T, util].forEach(noteExports);
  const internals = { applyd: refusing("applyd"), resumeTrampoline: refusing("resumeTrampoline") };
  // Under `--target webppl`, the real WebPPL has set them, and needs them as they are.
  for (const [name, value] of Object.entries({
    ...modules,
    ...internals,
    ...functions,
    argv: parsedArguments(),
  })) {
    if (!(name in globalThis)) Object.assign(globalThis, { [name]: value });
  }
}

/** In WebPPL, `dists.makeGaussian` and the like take a continuation. */
function exposedDists() {
  const expose = (/** @type {[string, any]} */ [key, f]) => [key, /^make/.test(key) ? exposedBuiltIn(f) : f];
  return Object.fromEntries(Object.entries(dists).map(expose));
}

/**
 * @param {string} path
 * @param {string} variable
 */
export function loadPackage(path, variable) {
  const exports = loading(variable, (require) => require(path));
  noteExports(exports);
  if (!(variable in globalThis)) Object.assign(globalThis, { [variable]: exports });
  return exports;
}

/**
 * @param {string} path
 * @param {string} name The package's.
 * @param {string} fixed The built-in names that the compiled program cannot take from a header.
 */
export function loadHeader(path, name, fixed) {
  const exports = loading(name, (require) => require(path)(makeEnv()));
  for (const [key, value] of Object.entries(exports ?? {})) {
    if (fixed.split(" ").includes(key) && value !== Reflect.get(globalThis, key)) {
      throw new ModelError(`the package \`${name}\` replaces WebPPL's \`${key}\`, which is not supported`);
    }
    const takesContinuation = typeof value === "function" && (value.length > 1 || isVariadic(value));
    if (takesContinuation) assumeConvention(value);
    Object.assign(globalThis, { [key]: value });
  }
}

/** @param {Function} f */
function isVariadic(f) {
  return /\barguments\b|^[^(]*\([^)]*\.\.\./.test(textOf(f));
}

/**
 * @param {string} name
 * @param {(require: (path: string) => any) => any} load
 */
function loading(name, load) {
  if (session.require === null) throw new ModelError(`the package \`${name}\` needs Node`);
  try {
    return load(session.require);
  } catch (error) {
    const reason = error instanceof Error ? error.message.split("\n")[0] : error;
    throw new ModelError(`the package \`${name}\` failed to load: ${reason}`);
  }
}

/** What a header is given. A header that only defines an inference method loads, and fails if that is used. */
function makeEnv() {
  const functions = Object.fromEntries(
    MODEL_FUNCTIONS.map((key) => [key, library[key] ?? refusing(`env.${key}`)]),
  );
  const engine = { exit: refusing("env.exit"), incrementalize: refusing("env.incrementalize") };
  const env = {
    ...functions,
    ...engine,
    query,
    defaultCoroutine: sealed("env.defaultCoroutine", {
      ...engine,
      sample: refusing("env.defaultCoroutine.sample"),
      factor: refusing("env.defaultCoroutine.factor"),
    }),
  };
  const coroutine = sealed("env.coroutine", functions);
  return Object.defineProperty(env, "coroutine", { get: () => coroutine, set: refusing("env.coroutine") });
}

/**
 * @param {string} name
 * @param {object} fields
 */
function sealed(name, fields) {
  /** @type {(target: object, key: string | symbol) => never} */
  const refuse = (_, key) => refusing(`${name}.${String(key)}`)();
  return new Proxy(fields, { get: (_, key) => Reflect.get(fields, key) ?? refuse(_, key), set: refuse });
}

/**
 * @param {string} name
 * @returns {() => never}
 */
function refusing(name) {
  return () => {
    throw new ModelError(
      `\`${name}\` is not supported: it belongs to WebPPL's inference engine`,
      "a package may compute, call the program's functions, and use `env.sample` and `env.factor`",
    );
  };
}

/** @param {() => void} program */
export function runProgram(program) {
  program();
}

/**
 * A name that the compiler does not know, and that a package may have defined.
 * @param {string} name
 * @param {string} [hint]
 */
export function globalNamed(name, hint) {
  if (name in globalThis) return Reflect.get(globalThis, name);
  throw new ModelError(`\`${name}\` is not defined`, hint);
}

/**
 * A built-in name that a package may have replaced.
 * @param {string} name
 * @param {unknown} builtIn
 */
export function globalOr(name, builtIn) {
  return Reflect.get(globalThis, name) ?? builtIn;
}
