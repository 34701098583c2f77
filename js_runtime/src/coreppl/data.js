// Build CorePPL values from JSON, checking it against the type that the program uses it at.
import { didYouMean, ModelError } from "../errors.js";
import { session } from "../session.js";
import { seqOf } from "./rope.js";
import { payloadShape } from "./shapes.js";
import { seqOfText } from "./text.js";

/** @import { Shape, Type } from "./shapes.js" */

class Misfit {
  /**
   * @param {unknown} value
   * @param {string} wanted
   * @param {string} [hint]
   */
  constructor(value, wanted, hint) {
    this.value = value;
    this.wanted = wanted;
    this.hint = hint;
    this.path = "";
  }
}

/** @param {unknown} value */
function brief(value) {
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (isObject(value)) return "an object";
  if (value === undefined) return "a missing value";
  const text = typeof value === "string" ? JSON.stringify(value) : String(value);
  return text.length <= 40 ? text : `${text.slice(0, 37)}...`;
}

/**
 * @param {unknown} value
 * @returns {value is Record<string, unknown>}
 */
function isObject(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** @type {(value: unknown, type: Type, shape: Shape, step: number | string) => unknown} */
function readPart(value, type, shape, step) {
  try {
    return read(value, type, shape);
  } catch (error) {
    if (error instanceof Misfit)
      error.path = (typeof step === "number" ? `[${step}]` : `.${step}`) + error.path;
    throw error;
  }
}

/** @type {(value: any, type: Type, shape: Shape) => unknown} */
function read(value, type, shape) {
  switch (shape.kind) {
    case "Float":
      if (typeof value === "number") return value;
      throw new Misfit(value, "a Float");
    case "Int":
      if (Number.isInteger(value) && Math.abs(value) <= 2 ** 53) return value + 0;
      throw new Misfit(value, "an Int");
    case "Bool":
      if (typeof value === "boolean") return value;
      throw new Misfit(value, "a Bool", "write `true` or `false`");
    case "Char":
      if (typeof value === "string" && Array.from(value).length === 1) return value;
      throw new Misfit(value, "a Char");
    case "String":
      if (typeof value === "string") return seqOfText(value);
      if (Array.isArray(value)) return readItems(value, type, { ...shape, kind: "Char" });
      throw new Misfit(value, "a String");
    case "sequence":
      if (Array.isArray(value)) return readItems(value, type, shape.parts[0]);
      throw new Misfit(value, "a sequence");
    case "unit":
      if (value === null || isObject(value) || (Array.isArray(value) && value.length === 0)) return undefined;
      throw new Misfit(value, "`()`");
    case "tuple":
    case "record":
      return readRecord(value, type, shape);
    case "variant":
      return readVariant(value, type, shape);
    case "unknown":
      return readUntyped(value, type, shape);
    default:
      throw new Misfit(value, `a ${shape.kind}`, "data cannot hold functions, distributions or references");
  }
}

/** @type {(values: unknown[], type: Type, item: Shape) => unknown} */
function readItems(values, type, item) {
  return seqOf(values.map((value, index) => readPart(value, type, item, index)));
}

/**
 * The program never looks at such a value, and the data that it was compiled with had none.
 * @type {(value: unknown, type: Type, unknown: Shape) => unknown}
 */
function readUntyped(value, type, unknown) {
  if (typeof value === "string") return seqOfText(value);
  if (Array.isArray(value)) return readItems(value, type, unknown);
  if (!isObject(value)) return value ?? undefined;
  return Object.fromEntries(
    Object.entries(value).map(([key, part]) => [`_${key}`, read(part, type, unknown)]),
  );
}

/** @type {(value: any, type: Type, shape: Shape) => unknown} */
function readRecord(value, type, { kind, labels, keys, parts }) {
  const positional = Array.isArray(value) && labels.every((label) => /^\d+$/.test(label));
  const wanted = kind === "tuple" ? `a tuple of ${labels.length}` : "a record";
  if (positional ? kind === "tuple" && value.length !== labels.length : !isObject(value)) {
    throw new Misfit(value, wanted);
  }
  /** @type {Record<string, unknown>} */
  const record = {};
  labels.forEach((label, i) => {
    if (!Object.hasOwn(value, label)) throw new Misfit(value, wanted, `it has no key \`${label}\``);
    record[keys[i]] = readPart(value[label], type, parts[i], positional ? Number(label) : label);
  });
  return record;
}

/** @type {(value: any, type: Type, shape: Shape) => unknown} */
function readVariant(value, type, shape) {
  const given = isObject(value) ? Object.keys(value) : [];
  const payload = given.length === 1 && payloadShape(type, shape, given[0]);
  if (payload) return { tag: given[0], value: readPart(value[given[0]], type, payload, given[0]) };
  const tags = type.variants[shape.index].map(([tag]) => tag);
  // An `Option` needs no tag: a value is `Some`, and a missing one is `None`.
  const held = tags.length === 2 && payloadShape(type, shape, "Some");
  if (held && payloadShape(type, shape, "None")?.kind === "unit") {
    if (value === null || value === undefined) return { tag: "None", value: undefined };
    return { tag: "Some", value: read(value, type, held) };
  }
  const hint = given.length === 1 ? didYouMean(given[0], tags) : undefined;
  throw new Misfit(value, "a variant", hint ?? `write ${tags.map((tag) => `{"${tag}": ...}`).join(" or ")}`);
}

/** @type {(value: unknown, type: Type) => unknown} */
export function readConstant(value, type) {
  return read(value, type, type.root);
}

/** @type {(key: string, type: Type) => unknown} */
export function readData(key, type) {
  try {
    return readConstant(session.data[key], type);
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    const { wanted, path, value, hint } = error;
    throw new ModelError(
      `the program needs ${wanted} for \`${key}${path}\`, but the data has ${brief(value)}`,
      hint,
    );
  }
}

/** @type {(key: string, position: string) => void} */
export function warnShadowedData(key, position) {
  session.warn(
    `the data's \`${key}\` is not used, because the program defines that name itself at ${position}`,
  );
}
