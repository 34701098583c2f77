// Plain loops for the commonest calls of lodash inside models, such as `_.filter(rows, {item: 'cup'})`.
// They take a half to a quarter of lodash's time. Each handles only the simplest form of its call.

/** Up to this length, going through one array for each item of another beats building a set. */
const SHORT = 16;
const PATH = /[.[]/;

/** @param {any} value A record, without the fields to which lodash gives a meaning. */
function isPlain(value) {
  return (
    typeof value === "object" &&
    value?.constructor === Object &&
    value.length === undefined &&
    !Object.hasOwn(value, "__proto__")
  );
}

/** @param {unknown} value Whether lodash compares it by `===`, and a missing field cannot pass for it. */
function isSimple(value) {
  return typeof value === "number"
    ? !Number.isNaN(value)
    : typeof value === "string" || typeof value === "boolean";
}

/** @type {(rows: any[], labels: string[], wanted: unknown[]) => unknown[]} */
function rowsWith(rows, labels, wanted) {
  const found = [];
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (row === undefined || row === null || row[labels[0]] !== wanted[0]) continue;
    let agreed = 1;
    while (agreed < labels.length && row[labels[agreed]] === wanted[agreed]) agreed++;
    if (agreed === labels.length) found.push(row);
  }
  return found;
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

/** @type {(general: Function, inherits: boolean) => (...args: any[]) => unknown} */
function assigner(general, inherits) {
  return (...args) => {
    const target = args[0];
    const first = args[1];
    const second = args[2];
    const isDirect = args.length <= 3 && isPlain(first) && (second === undefined || isPlain(second));
    if (!(isDirect && typeof target === "object" && target?.constructor === Object)) return general(...args);
    try {
      copyFields(target, first, inherits);
      copyFields(target, second, inherits);
    } catch {
      // lodash is not in strict mode, and passes over a field that cannot be written.
      return general(...args);
    }
    return target;
  };
}

/** @param {Record<string, any>} lodash */
export function addShortcuts(lodash) {
  const { assign, assignIn, filter, has, includes, intersection, iteratee, map } = lodash;
  /** @param {unknown} rows By replacing `_.iteratee`, a program can give patterns and labels another meaning. */
  const isTable = (rows) => Array.isArray(rows) && lodash.iteratee === iteratee;

  /** @type {(rows: any, pattern: any) => unknown} */
  lodash.filter = (rows, pattern) => {
    const wanted = isPlain(pattern) && isTable(rows) ? Object.values(pattern) : [];
    return wanted.length > 0 && wanted.every(isSimple)
      ? rowsWith(rows, Object.keys(pattern), wanted)
      : filter(rows, pattern);
  };

  /** @type {(rows: any, label: any) => unknown} */
  lodash.map = (rows, label) => {
    if (typeof label !== "string" || !isTable(rows) || PATH.test(label)) return map(rows, label);
    const column = new Array(rows.length);
    for (let i = 0; i < rows.length; i++) column[i] = rows[i]?.[label];
    return column;
  };

  /** @type {(record: any, label: any) => boolean} */
  lodash.has = (record, label) => {
    if (typeof label !== "string" || record?.constructor !== Object) return has(record, label);
    return (
      Object.hasOwn(record, label) ||
      ((record.length !== undefined || PATH.test(label)) && has(record, label))
    );
  };

  /** @type {(items: any, item: any, from: unknown, guard: unknown) => boolean} */
  lodash.includes = (items, item, from, guard) => {
    const isDirect = Array.isArray(items) || (typeof items === "string" && typeof item === "string");
    return isDirect && from === undefined ? items.includes(item) : includes(items, item, from, guard);
  };

  lodash.intersection = (/** @type {any[]} */ ...lists) => {
    const xs = lists[0];
    const ys = lists[1];
    if (!(lists.length === 2 && Array.isArray(xs) && Array.isArray(ys) && xs.length <= SHORT))
      return intersection(...lists);
    /** @type {unknown[]} */
    const common = [];
    for (const x of xs) if (ys.includes(x) && !common.includes(x)) common.push(x === 0 ? 0 : x);
    return common;
  };

  lodash.assign = assigner(assign, false);
  lodash.assignIn = lodash.extend = assigner(assignIn, true);
}
