// What a program finds around it: `argv`, `Math` and lodash.

import minimist from "minimist";
import { uniform } from "../random/index.js";
import { session } from "../session.js";
import { showOwnFieldsTo } from "./own-fields.js";
import { ad } from "./tensor-functions.js";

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
  showOwnFieldsTo(session.bundles.lodash.default);
}
