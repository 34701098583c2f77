// The built-ins that print, fail or test.
import { ModelError } from "../errors.js";
import { effects } from "../machine/effects.js";
import { session } from "../session.js";
import { Seq, seqArray } from "./rope.js";
import { showValue, UNKNOWN } from "./shapes.js";
import { seqOfText, textOf } from "./text.js";

/** @import { Text } from "./text.js" */
/** @import { Type } from "./shapes.js" */

/** @param {Text} text */
export function printText(text) {
  if (!effects.areMuted) session.write(textOf(text));
}

/** Standard error takes whole lines. */
let unfinishedLine = "";

/** @param {Text} text */
export function printError(text) {
  if (effects.areMuted) return;
  const lines = (unfinishedLine + textOf(text)).split("\n");
  unfinishedLine = lines.pop() ?? "";
  for (const line of lines) session.note(line);
}

export function flushErrors() {
  if (effects.areMuted) return;
  if (unfinishedLine) session.note(unfinishedLine);
  unfinishedLine = "";
}

/** @param {unknown} value */
export function debugPrint(value) {
  if (!effects.areMuted) session.write(showValue(value, { root: UNKNOWN, variants: [] }));
}

export function wallTimeMs() {
  return Date.now();
}

/** @param {Text} message */
export function userError(message) {
  flushErrors();
  throw new ModelError(textOf(message));
}

/** @param {number} status */
export function exitProgram(status) {
  flushErrors();
  throw Object.assign(new ModelError(`the program called \`exit ${status}\``), { status: status & 255 });
}

export function neverReached() {
  throw new ModelError("the program reached `never`");
}

export function noMatch() {
  throw new ModelError("the value does not match any pattern here");
}

/** @type {(a: any, b: any) => boolean} */
export function sameStructure(a, b) {
  if (typeof a !== "object" && typeof a !== "function") return a === b;
  if (a instanceof Seq) {
    const others = seqArray(b);
    return a.length === b.length && seqArray(a).every((item, i) => sameStructure(item, others[i]));
  }
  if (Object.getPrototypeOf(a) !== Object.prototype) {
    throw new ModelError("functions, distributions and references cannot be compared", "add `using f`");
  }
  return Object.keys(a).every((key) => sameStructure(a[key], b[key]));
}

/** @type {(left: unknown, right: unknown, leftType: Type, rightType: Type) => Text} */
export function showSides(left, right, leftType, rightType) {
  return seqOfText(
    `the left side is ${showValue(left, leftType)}, and the right ${showValue(right, rightType)}`,
  );
}

/** @type {Set<string>} A test inside a function may run many times. */
const passedTests = new Set();

/** @param {string} position */
export function testPassed(position) {
  passedTests.add(position);
}

/** @param {Text} report */
export function testFailed(report) {
  throw new ModelError(`test failed: ${textOf(report)}`);
}

export function reportTests() {
  session.note(`${passedTests.size} test${passedTests.size === 1 ? "" : "s"} passed`);
}
