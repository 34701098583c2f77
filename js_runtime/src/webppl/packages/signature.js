// Is a JavaScript function written in WebPPL's calling convention, `(store, k, address, ...args)`?
//
// WebPPL takes that for granted of whatever is called by name. Here an ordinary function may be called by name
// too, and a trial call could have effects. So the function's text decides, with the arguments if need be.

/**
 * @typedef {object} Signature
 * @property {(args: unknown[]) => boolean} fits Whether a call with these arguments is in WebPPL's convention.
 * @property {boolean} certain Whether it cannot be an ordinary function, whatever the arguments.
 */

const NOISE = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;
const USUAL_NAMES = [
  /^_*(s|st|state|store|globalStore)[\d_]*$/,
  /^_*(k|kk|cc|[ck]ont|continuation|next)[\d_]*$/,
  /^_*(a|addr|address)[\d_]*$/,
];
/** All that it does at the end is to hand its arguments on. */
const DELEGATES = /(\breturn|=>)\s*[\w$]+(\.apply\(\s*\w+\s*,\s*[\w$]+|\(\s*\.\.\.[\w$]+)\s*\)[\s;}]*$/;

/** @type {Signature} Of a wrapper that a package has put around a function, most likely the program's. */
export const DELEGATING = { certain: false, fits: () => true };

/** @type {Map<string, Signature | null>} */
const known = new Map();

/** @param {Function} f */
export function textOf(f) {
  return Function.prototype.toString.call(f);
}

/**
 * Null for an ordinary function.
 * @param {Function} f
 */
export function signatureOf(f) {
  const text = textOf(f);
  let signature = known.get(text);
  if (signature === undefined) {
    signature = read(text.replace(NOISE, " "));
    known.set(text, signature);
  }
  return signature;
}

/**
 * @param {string} text
 * @returns {Signature | null}
 */
function read(text) {
  const head = /^(?!class\b)[^(=]*\(([^)]*)\)/.exec(text);
  if (head === null) return null;
  const body = text.slice(head[0].length);
  const listed = head[1].match(/[^\s,][^,]*/g)?.map((each) => each.trim()) ?? [];
  const rest = listed.at(-1)?.startsWith("...") ? listed.pop()?.slice(3) : undefined;
  const unpacks = listed.length === 0;
  const names = unpacks ? unpacked(body, rest ?? "arguments") : listed;
  if (names.length === 0 && DELEGATES.test(body)) return DELEGATING;
  if (!names.slice(0, 3).every((name) => /^[\w$]+$/.test(name)) || names.length < 2) return null;

  /** @param {string} pattern With `K` for the second parameter. */
  const has = (pattern) => new RegExp(pattern.replaceAll("K", () => wordFor(names[1]))).test(body);
  const calls = has(String.raw`K\s*(\(\s*[^\s)]|\.(call|apply|bind)\()`);
  const passes = has(String.raw`,\s*K\s*[,)\]]|,\s*arguments\s*\)`);
  const usual = USUAL_NAMES.every((pattern, i) => i >= names.length || pattern.test(names[i]));
  const declared = names.length;
  // Nobody asks whether there is a continuation.
  const optional = has(String.raw`(typeof\s*\(?|!|\bif\s*\()\s*K(?!\s*\()|K\s*(\?|&&|\|\||[=!]=)`);
  if (optional && !(usual && calls && declared >= 3)) return null;
  // It goes on with some other continuation.
  const escapes =
    declared >= 3 && !has("K") && new RegExp(String.raw`\(\s*${wordFor(names[0])}\s*,`).test(body);
  if (!(usual || calls || passes || escapes)) return null;

  const skipsThree =
    (rest !== undefined && declared === 3) || /(arguments\s*,|\.slice\()\s*3\s*\)/.test(body);
  const variadic = rest !== undefined || /\barguments\b/.test(body);
  const takesAny = (calls || passes) && variadic && (usual || skipsThree);
  if (takesAny || (usual && calls && declared > 3)) return { certain: true, fits: () => true };
  return {
    certain: false,
    fits(args) {
      const missing = declared - args.length;
      if (calls) return typeof args[1] !== "function" || missing >= (usual ? 1 : 2);
      if (usual) return missing >= (passes ? 1 : 3);
      return missing === 3;
    },
  };
}

/**
 * The names that a function with no parameters gives its first arguments.
 * @param {string} body
 * @param {string} array
 */
function unpacked(body, array) {
  const pattern = new RegExp(String.raw`\[([\w$\s,]*)(\.\.\.[\w$]+\s*)?\]\s*=\s*${wordFor(array)}`).exec(
    body,
  );
  if (pattern) return pattern[1].match(/[\w$]+/g) ?? [];
  /** @param {number} i */
  const nameAt = (i) => new RegExp(String.raw`([\w$]+)\s*=\s*${wordFor(array)}\[${i}\]`).exec(body)?.[1];
  const next = nameAt(1);
  return next ? [nameAt(0) ?? "store", next, nameAt(2) ?? "address"] : [];
}

/** @param {string} name */
function wordFor(name) {
  return String.raw`(?<![\w$.])${name.replaceAll("$", "\\$")}(?![\w$])`;
}
