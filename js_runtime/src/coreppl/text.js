// A Char is a JavaScript string of one code point, and a String is a sequence of them.
import { ModelError } from "../errors.js";
import { checkInt, formatFloat } from "./numbers.js";
import { seqArray, seqOf } from "./rope.js";

/** @typedef {import("./rope.js").Seq<string>} Text */

const INT = /^-?\d+$/;
const FLOAT = /^[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf(inity)?|nan)$/i;
/** @type {Record<string, string>} */
const ESCAPES = { "\n": "\\n", "\t": "\\t", "\r": "\\r", "\\": "\\\\", '"': '\\"', "'": "\\'" };

/** @param {string} text */
export function seqOfText(text) {
  return seqOf(Array.from(text));
}

/** @param {Text} seq */
export function textOf(seq) {
  return seqArray(seq).join("");
}

/** @type {(seq: Text, text: string) => boolean} */
export function seqIsText(seq, text) {
  return seq.length <= text.length && textOf(seq) === text;
}

/** @param {string} text */
export function escaped(text) {
  return text.replace(/[\n\t\r\\"']/g, (character) => ESCAPES[character]);
}

/** @param {Text} seq */
export function escapeString(seq) {
  return seqOfText(escaped(textOf(seq)));
}

/** @param {string} character */
export function char2int(character) {
  return character.codePointAt(0);
}

/** @param {number} code */
export function int2char(code) {
  if (code < 0 || code > 0x10ffff) throw new ModelError(`no Char has the code ${code}`);
  return String.fromCodePoint(code);
}

/** @param {number} value */
export function int2string(value) {
  return seqOfText(`${checkInt(value)}`);
}

/** @param {number} value */
export function float2string(value) {
  return seqOfText(formatFloat(value));
}

/** @param {Text} seq */
export function stringIsInt(seq) {
  return INT.test(textOf(seq));
}

/** @param {Text} seq */
export function stringIsFloat(seq) {
  return FLOAT.test(textOf(seq));
}

/** @param {Text} seq */
export function string2int(seq) {
  if (!stringIsInt(seq)) throw new ModelError(`"${escaped(textOf(seq))}" is not an Int`);
  return checkInt(Number(textOf(seq)) + 0);
}

/** @param {Text} seq */
export function string2float(seq) {
  if (!stringIsFloat(seq)) throw new ModelError(`"${escaped(textOf(seq))}" is not a Float`);
  return Number(textOf(seq).replace(/inf(inity)?/i, "Infinity"));
}

/** @type {(separator: Text, seq: Text) => import("./rope.js").Seq<Text>} */
export function strSplit(separator, seq) {
  return seqOf(separator.length === 0 ? [seq] : textOf(seq).split(textOf(separator)).map(seqOfText));
}

/** @param {Text} seq */
export function strTrim(seq) {
  return seqOfText(textOf(seq).trim());
}
