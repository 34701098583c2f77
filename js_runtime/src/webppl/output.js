// What a program prints: `console`, `display`, `error` and its final value.

import { ModelError } from "../errors.js";
import { noteOutput } from "../machine/effects.js";
import { session } from "../session.js";
import { label } from "./charts/label.js";
import { isMarginal, plainValue, toPosterior } from "./marginal.js";

/** @type {typeof import("node:util") | undefined} */
let nodeUtil;

/**
 * The line that `console.log` prints. Under Node it is Node's own.
 * @param {unknown[]} values
 * @returns {string}
 */
export function format(values, colors = false) {
  nodeUtil ??= session.require?.("node:util");
  if (nodeUtil)
    return colors ? nodeUtil.formatWithOptions({ colors }, ...values) : nodeUtil.format(...values);
  const show = (/** @type {any} */ value) => (isMarginal(value) ? value.show() : label(value));
  return values.map((value) => (typeof value === "string" ? value : show(value))).join(" ");
}

/** @param {unknown[]} values */
function log(...values) {
  noteOutput();
  session.write(`${indented(format(values, session.colours))}\n`);
}

/** @param {unknown[]} values */
function complain(...values) {
  noteOutput();
  session.complain(indented(format(values)));
}

/** Two spaces for each open `console.group`. */
let indentation = "";

/** @param {string} text */
function indented(text) {
  return indentation === "" ? text : indentation + text.replaceAll("\n", `\n${indentation}`);
}

/** @param {unknown[]} title */
function group(...title) {
  if (title.length > 0) log(...title);
  indentation += "  ";
}

/** @param {unknown} value */
export function display(value) {
  log(value);
}

/** @type {Map<string, number>} */
const timers = new Map();

/** Its other methods are the host's. */
export const modelConsole = Object.assign(Object.create(globalThis.console), {
  log,
  info: log,
  debug: log,
  warn: complain,
  error: complain,
  group,
  groupCollapsed: group,
  groupEnd() {
    indentation = indentation.slice(2);
  },
  time(name = "default") {
    timers.set(name, performance.now());
  },
  timeEnd(name = "default") {
    log(`${name}: ${(performance.now() - (timers.get(name) ?? Number.NaN)).toFixed(3)}ms`);
    timers.delete(name);
  },
});

/**
 * `error` and `throw`.
 * @param {unknown} reason
 * @returns {never}
 */
export function stopWith(reason) {
  throw new ModelError(reason instanceof Error ? reason.message : format([reason]));
}

/** @param {any} value The program's last expression. */
export function report(value) {
  if (!session.json) log(value);
  else if (isMarginal(value)) session.publish(toPosterior(value));
  else session.publishValue(plainValue(value));
}
