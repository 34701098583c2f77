/** Whatever a program threw, in the user's terms and in the shape that `ppl2js/base/errors.py` gives messages. */
import { locate } from "./source-map.js";

/**
 * @typedef {object} Failure
 * @property {string} message
 * @property {string | null} hint
 * @property {string | null} file
 * @property {number | null} line
 * @property {number | null} column
 * @property {string | null} excerpt
 */

/** @typedef {import("./source-map.js").Place} Place */

const EXCERPT_WIDTH = 100;

export const OUT_OF_MEMORY = "the program ran out of memory";
export const MEMORY_HINT = "look for a recursion or loop that never ends, or ask for fewer samples";

/**
 * @param {unknown} thrown
 * @param {string} script What stacks call the compiled file.
 * @param {import("./compiled.js").Manifest} manifest
 * @returns {Failure}
 */
export function describeFailure(thrown, script, manifest) {
  const stack = thrown instanceof Error && typeof thrown.stack === "string" ? thrown.stack : "";
  const place = placeOf(thrown) ?? locate(stack, script, manifest.sourceMap);
  const [message, hint] = reword(thrown, place);
  return {
    message,
    hint: hint ?? null,
    file: place?.file ?? null,
    line: place?.line ?? null,
    column: place?.column ?? null,
    excerpt: place && excerpt(place),
  };
}

/** @param {Failure} failure */
export function failureText({ message, excerpt, hint }) {
  return [`error: ${message}`, excerpt, hint && `hint: ${hint}`].filter(Boolean).join("\n");
}

/**
 * Each bundle has its own copy of the class, so `instanceof` cannot tell.
 * @param {unknown} thrown
 * @returns {thrown is import("../errors.js").ModelError}
 */
export function isModelError(thrown) {
  return thrown instanceof Error && "hint" in thrown && "status" in thrown;
}

/**
 * The place that an error names itself, when it lies in a data file and not in the program.
 * @param {unknown} thrown
 */
function placeOf(thrown) {
  return isModelError(thrown) && "place" in thrown ? /** @type {Place} */ (thrown.place) : null;
}

/**
 * @param {unknown} thrown
 * @param {Place | null} place
 * @returns {[message: string, hint?: string]}
 */
function reword(thrown, place) {
  if (isModelError(thrown)) return [thrown.message, thrown.hint];
  if (!(thrown instanceof Error)) return [typeof thrown === "string" ? thrown : "the program threw a value"];
  const { name, message } = thrown;
  if (/^(Maximum call stack size exceeded|too much recursion)/.test(message)) {
    return ["the recursion is too deep", "check that every recursive function reaches its base case"];
  }
  if (/allocation failed|^Invalid string length|maximum size exceeded|^out of memory/.test(message)) {
    return [OUT_OF_MEMORY, MEMORY_HINT];
  }
  if (/^Invalid (typed )?array length/.test(message)) {
    return [
      "cannot make an array of that length",
      "look for a count that is negative, fractional or too large",
    ];
  }
  const access = /^Cannot (read|set) properties of (undefined|null) \(\w+ '(.*)'\)/s.exec(message);
  if (access) {
    const [, verb, value, key] = access;
    const part = /^\d+$/.test(key) ? `element ${key}` : `the property \`${key}\``;
    const hint = "look for a misspelt property, an index out of range or a function that returns nothing";
    return [`cannot ${verb} ${part} of \`${value}\``, hint];
  }
  const callee = /^(.*) is not a function/s.exec(message)?.[1];
  if (callee !== undefined) {
    // The engine names the callee as the compiled code does, which helps only if the user wrote the same.
    const written = [callee, callee.split(".").at(-1) ?? ""].find((text) => place && mentions(place, text));
    return [written ? `\`${written}\` is not a function` : "a value that is not a function was called"];
  }
  const unbound = /^(\S+) is not defined$|^Cannot access '(.*)' before initialization$/.exec(message);
  if (unbound?.[1]) return [`\`${unbound[1]}\` is not defined`];
  if (unbound) return [`\`${unbound[2]}\` is used before its definition has run`];
  // Node's own errors go on with a list of modules, which is a stack in all but name.
  const reason = message.split("\nRequire stack:")[0];
  return [name === "Error" ? reason : `${name}: ${reason}`];
}

/**
 * @param {Place} place
 * @param {string} name
 */
function mentions({ text }, name) {
  const words = text.match(/[\p{ID_Continue}$.]+/gu) ?? [];
  return words.some((word) => word === name || word.endsWith(`.${name}`));
}

/** @param {Place} place */
function excerpt({ file, line, column, width, text }) {
  let shown = [...text.replaceAll("\t", " ")];
  let start = column - 1;
  if (start > EXCERPT_WIDTH - 20) [shown, start] = [["…", ...shown.slice(start - 40)], 41];
  if (shown.length > EXCERPT_WIDTH) shown = [...shown.slice(0, EXCERPT_WIDTH), "…"];
  const carets = "^".repeat(Math.max(1, Math.min(width, shown.length - start)));
  const gutter = " ".repeat(String(line).length + 1);
  return [
    `${gutter}--> ${file}:${line}:${column}`,
    `${gutter} |`,
    ` ${line} | ${shown.join("")}`,
    `${gutter} | ${" ".repeat(start)}${carets}`,
  ].join("\n");
}
