// What a program finds around it: `argv`, `Math`, lodash and packages.

import minimist from "minimist";
import { ModelError } from "../errors.js";
import { uniform } from "../random/index.js";
import { session } from "../session.js";
import { assertions } from "./assertions.js";
import { dists } from "./distributions.js";
import { ad, numeric, T } from "./tensor-functions.js";
import { util } from "./util.js";

export { uniform as seededRandom };

/** In WebPPL, `Math` stands for `ad.scalar`, which adds such functions as `sigmoid` and `logGamma`. */
export const extendedMath = Object.assign(ad.scalar, { random: uniform, max: Math.max, min: Math.min });

/** @type {object | undefined} */
let argv;

/** As under `webppl`, these are the arguments after `--`. */
export function parsedArguments() {
  const start = session.args.indexOf("--") + 1;
  argv ??= minimist([session.model, ...(start > 0 ? session.args.slice(start) : [])]);
  return argv;
}

/** @param {string} message */
export function warnOnce(message) {
  session.warn(message);
}

export function seedLodash() {
  session.bundles.lodash.useRandom(uniform);
}

/**
 * Loads a package's JavaScript, which expects WebPPL's modules and the earlier packages among the globals.
 * @param {string} path
 * @param {string} variable
 */
export function loadPackage(path, variable) {
  if (session.require === null) throw new ModelError(`the package \`${variable}\` needs Node`);
  if (path.startsWith("node:")) return session.require(path);
  const _ = session.bundles.lodash.default;
  Object.assign(globalThis, { _, ad, argv: parsedArguments(), assert: assertions, dists, numeric, T, util });
  try {
    const exports = session.require(path);
    if (!(variable in globalThis)) Object.assign(globalThis, { [variable]: exports });
    return exports;
  } catch (error) {
    const reason = error instanceof Error ? error.message.split("\n")[0] : error;
    throw new ModelError(`the package \`${variable}\` failed to load: ${reason}`);
  }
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
