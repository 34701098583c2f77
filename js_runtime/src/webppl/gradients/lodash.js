// lodash, for values that may be tracked. A function that is not listed here refuses them.

import { add, div, mul, sub } from "../../gradients/scalars.js";
import { isBoxed, isTracked, plain, refuseToConvert } from "../../gradients/tape.js";
import { bySurface, byValue, holdsTracked, stripped } from "../../gradients/values.js";
import { session } from "../../session.js";
import { seedLodash as seedPlainly } from "../environment.js";

/** @typedef {(...args: any[]) => any} Native */

/** @type {(text: string) => string[]} */
const words = (text) => text.trim().split(/\s+/);

/** They move values about, or hand them to a function, without looking at them. */
const CARRIERS = words(`
  assign assignIn at bind castArray chunk concat constant curry curryRight defaults defaultsDeep drop dropRight
  entries extend fill first flatMap flatMapDeep flatten flattenDeep flattenDepth flow flowRight fromPairs get head
  identity initial iteratee last map mapKeys mapValues merge noop nth omit partial partialRight pick property
  reduce reduceRight reverse sample sampleSize set shuffle slice tail take takeRight tap thru times toArray
  toPairs unzip unzipWith values zip zipObject zipWith each forEach eachRight forEachRight forIn forOwn`);

/** Their results have no gradient. */
const OF_SURFACE = words(`
  ceil eq floor gt gte has inRange isArray isArrayLike isBoolean isEmpty isFinite isFunction isInteger isNaN isNil
  isNull isNumber isObject isObjectLike isPlainObject isSafeInteger isString isUndefined keys lt lte round size
  toInteger`);
const OF_CONTENT = words("isEqual isMatch join sortedIndex sortedLastIndex toString");
const SEARCHES = words("includes indexOf lastIndexOf");

/** They choose or order the elements by what their second argument makes of each. */
const KEYED = words(`
  countBy dropRightWhile dropWhile every filter find findIndex findKey findLast findLastIndex findLastKey groupBy
  keyBy maxBy minBy partition reject remove some sortedUniqBy takeRightWhile takeWhile uniqBy`);

/** @type {(_: Record<string, Native>) => Record<string, Native>} Given lodash as it was. */
export function replacementsFor(_) {
  /** @type {(key: unknown) => Native} */
  const plainKey = (key) => {
    if (typeof key === "function") return (...args) => plain(key(...args));
    const shorthand = _.iteratee(stripped(key));
    return (element) => (key == null ? plain(element) : shorthand(stripped(element)));
  };
  /** @type {(keys: unknown[]) => Native[]} */
  const plainKeys = (keys) => (keys.length > 0 ? keys : [null]).map(plainKey);
  /** @type {Native} As lodash does, it skips what is undefined. */
  const total = (terms) =>
    terms.reduce((/** @type {any} */ a, /** @type {any} */ b) => (b === undefined ? a : add(a, b)), 0);
  /** @type {(name: string, tracked: Native) => Native} */
  const ifTracked =
    (name, tracked) =>
    (...args) =>
      (holdsTracked(args) ? tracked : _[name])(...args);
  const sum = ifTracked("sum", total);
  const mean = ifTracked("mean", (terms) => div(total(terms), terms.length));
  /** @type {(items: unknown, key: unknown) => unknown[]} */
  const keysOf = (items, key) => _.map(items, _.unary(_.iteratee(key)));
  /** @type {(names: string[], make: (name: string) => Native) => Record<string, Native>} */
  const each = (names, make) => Object.fromEntries(names.map((name) => [name, make(name)]));

  return {
    ...each(CARRIERS, (name) => _[name]),
    ...each(OF_SURFACE, (name) => bySurface(_[name])),
    ...each(OF_CONTENT, (name) => byValue(_[name])),
    ...each(
      SEARCHES,
      (name) => (items, value, from) =>
        _[name](isTracked(value) || typeof value === "number" ? stripped(items) : items, plain(value), from),
    ),
    ...each(
      KEYED,
      (name) =>
        (items, key, ...rest) =>
          _[name](items, plainKey(key), ...rest),
    ),
    ...each(words("omitBy pickBy"), (name) => (record, key) => _[name](record, plainKey(key))),
    ...each(words("max min uniq sortedUniq"), (name) =>
      ifTracked(name, (items) => _[`${name}By`](items, plain)),
    ),
    ...each(words("difference intersection union xor"), (name) =>
      ifTracked(name, (...lists) => _[`${name}By`](...lists, plain)),
    ),
    ...each(words("clone cloneDeep"), (name) => (value) => (isBoxed(value) ? value : _[name](value))),
    without: ifTracked("without", (items, ...unwanted) => _.differenceBy(items, unwanted, plain)),
    compact: (items) => _.filter(items, plain),
    sortBy: (items, ...keys) => _.sortBy(items, plainKeys(_.flatten(keys))),
    orderBy: (items, keys, orders) => _.orderBy(items, plainKeys(_.castArray(keys)), orders),
    sum,
    mean,
    sumBy: (items, key) => sum(keysOf(items, key)),
    meanBy: (items, key) => mean(keysOf(items, key)),
    add: ifTracked("add", add),
    subtract: ifTracked("subtract", sub),
    multiply: ifTracked("multiply", mul),
    divide: ifTracked("divide", div),
    toNumber: (value) => (isTracked(value) ? value : _.toNumber(value)),
    clamp(...operands) {
      const result = _.clamp(...operands.map(plain));
      return operands.find((operand) => plain(operand) === result) ?? result;
    },
  };
}

/** @type {(f: Native) => Native} Neither its arguments, nor what a function among them returns, may be tracked. */
function guarded(f) {
  /** @type {(value: unknown) => unknown} */
  const checked = (value) => (holdsTracked(value) ? refuseToConvert() : value);
  /** @type {(arg: any) => unknown} */
  const watched = (arg) =>
    typeof arg === "function"
      ? new Proxy(arg, { apply: (_, self, args) => checked(Reflect.apply(arg, self, args)) })
      : checked(arg);
  return new Proxy(f, {
    apply(_, self, args) {
      checked(self?.__wrapped__);
      return Reflect.apply(f, self, args.map(watched));
    },
  });
}

/** @type {WeakSet<object>} */
const prepared = new WeakSet();

/** @param {any} lodash */
export function prepareLodash(lodash) {
  if (prepared.has(lodash)) return;
  prepared.add(lodash);
  const replacements = replacementsFor({ ...lodash });
  for (const name of lodash.functions(lodash)) lodash[name] = replacements[name] ?? guarded(lodash[name]);
  // A chain calls the functions as they were.
  const { prototype } = lodash;
  for (const name of Object.keys(prototype)) {
    if (typeof prototype[name] === "function" && name !== "constructor")
      prototype[name] = guarded(prototype[name]);
  }
}

export function seedLodash() {
  seedPlainly();
  prepareLodash(session.bundles.lodash.default);
}
