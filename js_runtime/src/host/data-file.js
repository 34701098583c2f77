/** Reads `--data FILE.json` as people save it, by the rules of `ppl2js/base/files.py`. */
import { existsSync, readFileSync, statSync } from "node:fs";
import { ModelError } from "../errors.js";
import { parseTagged } from "./tagged-json.js";

const MAX_DATA_BYTES = 256 * 2 ** 20;
const SAVE_AS_UTF8 = "save it as plain text in UTF-8";
const VALUE = /^[[{"]|^(true|false|null|NaN|-?Infinity|[-+]?[\d.]+(e[-+]?\d+)?)$/i;

/** @type {[RegExp, string][]} */
const OTHER_FORMATS = [
  [/\.[ct]sv$/i, "a table"],
  [/\.(nwk|newick|tre|trees|treefile|nhx)$/i, "a tree"],
  [/\.(nex|nexus|nxs)$/i, "a NEXUS file"],
  [/\.(fasta|fa|fas|fna|faa)$/i, "an alignment"],
];

/** Bytes 0x80 to 0x9F, where Windows-1252 differs from Latin-1. Some Nodes' `TextDecoder` ignores this. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/**
 * @param {string[]} sources Each is `FILE`, `NAME=FILE` or `NAME=VALUE`. The later ones prevail.
 * @returns {Record<string, unknown>}
 */
export function readData(sources) {
  return Object.fromEntries(sources.flatMap(entriesOf));
}

/**
 * @param {string} source
 * @returns {[string, unknown][]}
 */
function entriesOf(source) {
  const named = existsSync(source) ? null : /^([\p{ID_Start}_$][\p{ID_Continue}$]*)=(.+)$/su.exec(source);
  if (named) {
    const [, name, text] = named;
    if (existsSync(text) || !VALUE.test(text)) return [[name, readFile(text)]];
    return [[name, Number.isNaN(Number(text)) ? parse(text, `--data ${name}`) : Number(text)]];
  }
  const data = readFile(source);
  if (data === null || typeof data !== "object" || Array.isArray(data)) {
    const hint = 'name each value, as in {"ys": [1.5, 2.0]}';
    throw new ModelError(`\`${source}\` must hold one JSON object`, hint);
  }
  return Object.entries(data);
}

/** @param {string} path */
function readFile(path) {
  const other = OTHER_FORMATS.find(([suffix]) => suffix.test(path))?.[1];
  if (other) {
    const hint = `give ${other} to \`ppl2js\` or \`ppl2js run\` with \`--data\``;
    throw new ModelError(`a compiled program reads its data from JSON, and \`${path}\` is ${other}`, hint);
  }
  const text = decodeText(readBytes(path), path);
  const data = parse(text, path);
  refuseRepeatedKeys(text, path);
  return data;
}

/** @param {string} path */
function readBytes(path) {
  try {
    if (statSync(path).size <= MAX_DATA_BYTES) return readFileSync(path);
  } catch (error) {
    const { code, message } = /** @type {NodeJS.ErrnoException} */ (error);
    if (code === "ENOENT") throw new ModelError(`there is no file \`${path}\``);
    throw new ModelError(`cannot read \`${path}\`: ${code === "EISDIR" ? "it is a folder" : message}`);
  }
  throw new ModelError(`\`${path}\` is larger than the limit of ${MAX_DATA_BYTES >> 20} MB`);
}

/**
 * @param {Buffer} bytes
 * @param {string} path
 */
function decodeText(bytes, path) {
  const encoding = markedEncoding(bytes);
  let text;
  try {
    text = decode(bytes, encoding ?? "UTF-8");
  } catch {
    if (encoding || !(bytes.includes(0) || isWestern(bytes))) {
      throw new ModelError(`\`${path}\` is not valid ${encoding ?? "UTF-8"} text`, SAVE_AS_UTF8);
    }
    text = bytes.toString("latin1").replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]);
  }
  if (text.includes("\0")) throw new ModelError(`\`${path}\` is not a text file`, SAVE_AS_UTF8);
  return text.replace(/^\ufeff+/, "").replace(/\r\n?/g, "\n");
}

/**
 * Damaged UTF-8, and other alphabets' code pages, would turn silently into nonsense as Windows-1252.
 * @param {Buffer} bytes
 */
function isWestern(bytes) {
  if (/[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{4}/.test(bytes.toString("latin1"))) return false;
  const beyondAscii = [...bytes.toString().replace(/\p{ASCII}+/gu, "")];
  return 2 * beyondAscii.filter((character) => character === "\ufffd").length >= beyondAscii.length;
}

/** @param {Buffer} bytes */
function markedEncoding(bytes) {
  const start = bytes.toString("hex", 0, 4);
  if (start.startsWith("efbbbf")) return "UTF-8";
  if (start === "fffe0000") return "UTF-32LE";
  if (start === "0000feff") return "UTF-32BE";
  if (start.startsWith("fffe")) return "UTF-16LE";
  if (start.startsWith("feff")) return "UTF-16BE";
  // Unmarked UTF-16 shows in its ASCII characters, of which every other byte is zero.
  const head = bytes.subarray(0, 1024);
  const zeros = (/** @type {number} */ parity) => head.filter((b, i) => b === 0 && i % 2 === parity).length;
  if (zeros(1) * 4 > head.length) return "UTF-16LE";
  return zeros(0) * 4 > head.length ? "UTF-16BE" : null;
}

/**
 * @param {Buffer} bytes
 * @param {string} encoding
 */
function decode(bytes, encoding) {
  if (!encoding.startsWith("UTF-32")) return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  const characters = [];
  for (let i = 0; i < bytes.length; i += 4) {
    characters.push(
      String.fromCodePoint(encoding === "UTF-32LE" ? bytes.readUInt32LE(i) : bytes.readUInt32BE(i)),
    );
  }
  return characters.join("");
}

/**
 * @param {string} text
 * @param {string} path
 */
function parse(text, path) {
  try {
    return parseTagged(text);
  } catch {
    // Python writes non-finite numbers as bare words.
    const stringOrWord = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?Infinity|NaN)/g;
    const rewrite = (/** @type {(word: string) => string} */ change) =>
      text.replace(stringOrWord, (match, word) => (word ? change(word) : match));
    try {
      return parseTagged(rewrite((word) => `{"$":"${word}"}`));
    } catch {
      const offset = firstMistake(rewrite((word) => "0".padEnd(word.length)));
      const hint = "JSON has double quotes, no comments and no comma before a closing bracket";
      const error = new ModelError(`\`${path}\` is not valid JSON`, hint);
      throw Object.assign(error, { place: placeAt(text, offset, path) });
    }
  }
}

/**
 * `JSON.parse` would silently keep the last.
 * @param {string} text Valid JSON.
 * @param {string} path
 */
function refuseRepeatedKeys(text, path) {
  /** @type {Set<string>[]} */
  const open = [];
  for (const { 0: token, 1: key, 2: colon, index } of text.matchAll(
    /[{}]|("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?/g,
  )) {
    if (token === "{") open.push(new Set());
    else if (token === "}") open.pop();
    else if (colon) {
      const [keys, name] = [open[open.length - 1], JSON.parse(key)];
      if (keys.has(name)) {
        const error = new ModelError(`\`${path}\` gives \`${name}\` twice in one object`, "keep one of them");
        throw Object.assign(error, { place: placeAt(text, index, path) });
      }
      keys.add(name);
    }
  }
}

/**
 * Where JSON goes wrong. V8 does not always say, so this finds the longest prefix that is only cut short.
 * @param {string} text
 */
function firstMistake(text) {
  let [sound, broken] = [0, text.length + 1];
  while (broken - sound > 1) {
    const middle = (sound + broken) >>> 1;
    if (couldGoOn(text.slice(0, middle))) sound = middle;
    else broken = middle;
  }
  return sound;
}

/** @param {string} prefix */
function couldGoOn(prefix) {
  try {
    JSON.parse(prefix);
    return true;
  } catch (error) {
    const { message } = /** @type {Error} */ (error);
    const position = /JSON at position (\d+)/.exec(message)?.[1];
    return message.startsWith("Unexpected end of JSON") || Number(position) >= prefix.length;
  }
}

/**
 * @param {string} text
 * @param {number} offset
 * @param {string} file
 * @returns {import("./source-map.js").Place}
 */
function placeAt(text, offset, file) {
  const before = text.slice(0, offset).split("\n");
  const start = before[before.length - 1];
  const rest = text.slice(offset, offset + 200).split("\n")[0];
  return { file, line: before.length, column: [...start].length + 1, width: 1, text: start + rest };
}
