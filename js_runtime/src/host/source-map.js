/** From a JavaScript stack to a place in the user's source, by the map that `backend/sourcemap.py` wrote. */
import { parseTagged } from "./tagged-json.js";

/**
 * @typedef {object} Place
 * @property {string} file
 * @property {number} line From 1, as is the column.
 * @property {number} column
 * @property {number} width How many characters to underline.
 * @property {string} text The line's text.
 */

const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/**
 * The innermost frame that maps to the user's source. Frames of the runtime and the library have no mapping.
 * @param {string} stack In V8's, SpiderMonkey's or JavaScriptCore's format.
 * @param {string} script What the stack calls the compiled file.
 * @param {string} mapText
 * @returns {Place | null}
 */
export function locate(stack, script, mapText) {
  const frames = stack.split(`${script}:`).slice(1);
  if (frames.length === 0) return null;
  const map = parseTagged(mapText);
  const lines = decodeMappings(map.mappings, decodeNumbers(map.x_widths));
  for (const frame of frames) {
    const position = /^(\d+):(\d+)/.exec(frame);
    if (!position) continue;
    const segments = lines[Number(position[1]) - 1] ?? [];
    const segment = segments.filter(({ start }) => start < Number(position[2])).at(-1) ?? segments[0];
    if (!segment) continue;
    const { source, line, column, width } = segment;
    const text = map.sourcesContent[source].split("\n")[line];
    return { file: map.sources[source], line: line + 1, column: column + 1, width, text };
  }
  return null;
}

/**
 * @param {string} mappings
 * @param {number[]} widths
 */
function decodeMappings(mappings, widths) {
  let [source, line, column, count] = [0, 0, 0, 0];
  return mappings.split(";").map((group) => {
    let start = 0;
    return (group ? group.split(",") : []).map((segment) => {
      const steps = decodeNumbers(segment);
      start += steps[0];
      source += steps[1];
      line += steps[2];
      column += steps[3];
      return { start, source, line, column, width: widths[count++] };
    });
  });
}

/** @param {string} text Base-64 variable-length quantities. */
function decodeNumbers(text) {
  const numbers = [];
  let [bits, shift] = [0, 0];
  for (const character of text) {
    const digit = BASE64.indexOf(character);
    bits |= (digit & 31) << shift;
    shift += 5;
    if (digit < 32) {
      numbers.push(bits & 1 ? -(bits >>> 1) : bits >>> 1);
      [bits, shift] = [0, 0];
    }
  }
  return numbers;
}
