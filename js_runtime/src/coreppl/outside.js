// The built-ins that reach the command line, the environment and files.

import { ModelError } from "../errors.js";
import { effects } from "../machine/effects.js";
import { session } from "../session.js";
import { seqOf } from "./rope.js";
import { seqOfText, textOf } from "./text.js";

/** @import { Text } from "./text.js" */

export function commandLine() {
  const separator = session.args.indexOf("--");
  return seqOf([session.model, ...session.args.filter((_, i) => i !== separator)].map(seqOfText));
}

/** @param {Text} name Of a variable. It has one value, or none. */
export function environmentValues(name) {
  const value = session.require?.("node:process").env[textOf(name)];
  return seqOf(typeof value === "string" ? [seqOfText(value)] : []);
}

/** @type {(path: Text, text: Text) => void} */
export function writeText(path, text) {
  if (effects.areMuted) return;
  if (session.require === null)
    throw new ModelError("`writeFile` needs files, which a browser does not have");
  try {
    session.require("node:fs").writeFileSync(textOf(path), textOf(text));
  } catch (error) {
    throw new ModelError(`cannot write \`${textOf(path)}\``, /** @type {Error} */ (error).message);
  }
}
