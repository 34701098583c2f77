// Plain loops for the commonest calls of lodash inside models, such as `_.filter(rows, {item: 'cup'})`.
// They take a half to a quarter of lodash's time.
// Each takes only the simplest form of its call, and gives `DECLINED` for any other, which lodash then gets.

const DECLINED = Symbol("declined");
/** Up to this length, going through one array for each item of another beats building a set. */
const SHORT = 16;

/** @param {any} value */
function isRecord(value) {
  return typeof value === "object" && value?.constructor === Object;
}

/** @param {unknown} value Whether lodash compares it by `===`, and a missing field cannot pass for it. */
function isSimple(value) {
  return (
    typeof value === "string" ||
    typeof value === "boolean" ||
    (typeof value === "number" && !Number.isNaN(value))
  );
}

/** @type {(rows: any, pattern: any) => unknown} */
function filter(rows, pattern) {
  if (!Array.isArray(rows) || !isRecord(pattern) || "length" in pattern) return DECLINED;
  const labels = Object.keys(pattern);
  const wanted = Object.values(pattern);
  if (labels.length === 0 || !wanted.every(isSimple)) return DECLINED;
  const found = [];
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (row === undefined || row === null) continue;
    let agreed = 0;
    while (agreed < labels.length && row[labels[agreed]] === wanted[agreed]) agreed++;
    if (agreed === labels.length) found.push(row);
  }
  return found;
}

/** @type {(target: any, first: any, second: any, inherits: boolean) => unknown} */
function assign(target, first, second, inherits) {
  if (!(isRecord(target) && isPlainSource(first) && (second === undefined || isPlainSource(second))))
    return DECLINED;
  copyFields(target, first, inherits);
  copyFields(target, second, inherits);
  return target;
}

/** @type {(target: any, source: any, inherits: boolean) => void} */
function copyFields(target, source, inherits) {
  for (const label in source) {
    const field = source[label];
    // lodash leaves a field alone that is equal already, as 0 and -0 are.
    if (field === 0 && target[label] === 0 && Object.hasOwn(target, label)) continue;
    if (inherits || Object.hasOwn(source, label)) target[label] = field;
  }
}

/** @param {any} source lodash gives these fields a meaning. */
function isPlainSource(source) {
  return isRecord(source) && source.length === undefined && !Object.hasOwn(source, "__proto__");
}

/** @type {Record<string, (a: any, b: any, c: any) => unknown>} Each is tried on as many arguments as it takes. */
const SHORTCUTS = {
  filter,

  map(rows, label) {
    if (!Array.isArray(rows) || typeof label !== "string" || /[.[]/.test(label)) return DECLINED;
    const column = new Array(rows.length);
    for (let i = 0; i < rows.length; i++) column[i] = rows[i]?.[label];
    return column;
  },

  includes(items, item) {
    const isDirect = Array.isArray(items) || (typeof items === "string" && typeof item === "string");
    return isDirect ? items.includes(item) : DECLINED;
  },

  intersection(xs, ys) {
    if (!Array.isArray(xs) || !Array.isArray(ys) || xs.length > SHORT) return DECLINED;
    /** @type {unknown[]} */
    const common = [];
    for (const x of xs) if (ys.includes(x) && !common.includes(x)) common.push(x === 0 ? 0 : x);
    return common;
  },

  assign: (target, first, second) => assign(target, first, second, false),
  assignIn: (target, first, second) => assign(target, first, second, true),
  extend: (target, first, second) => assign(target, first, second, true),
};

/** @param {Record<string, any>} lodash */
export function addShortcuts(lodash) {
  const { iteratee } = lodash;
  for (const [name, shortcut] of Object.entries(SHORTCUTS)) {
    const general = lodash[name];
    const most = shortcut.length;
    lodash[name] = (/** @type {unknown[]} */ ...args) => {
      // By replacing `_.iteratee`, a program can give patterns and labels another meaning.
      const result =
        args.length <= most && lodash.iteratee === iteratee ? shortcut(args[0], args[1], args[2]) : DECLINED;
      return result === DECLINED ? general(...args) : result;
    };
    Object.defineProperties(lodash[name], {
      name: { value: general.name },
      length: { value: general.length },
    });
  }
}
