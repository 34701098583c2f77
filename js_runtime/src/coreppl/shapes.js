// Show values by their types, which the compiler describes in `frontend/coreppl/shapes.py`. The types are
// needed because an Int and a Float, or an empty String and any other empty sequence, look alike.
import { Distribution } from "../distributions/index.js";
import { checkInt, formatFloat } from "./numbers.js";
import { Seq, seqArray } from "./rope.js";
import { escaped, textOf } from "./text.js";

/**
 * @typedef {object} Shape
 * @property {string} kind
 * @property {Shape[]} parts A sequence's element, a record's fields, or the arguments of a variant's type.
 * @property {string[]} labels Of a record or a tuple.
 * @property {string[]} keys The properties that hold those fields.
 * @property {number} index Of a variant's type in `variants`, or of a parameter of that type.
 */

/** @typedef {{root: Shape, variants: [string, Shape][][]}} Type */

export const UNKNOWN = /** @type {Shape} */ ({ kind: "unknown" });

/**
 * @param {Shape} shape
 * @param {Shape[]} args
 * @returns {Shape}
 */
function substitute(shape, args) {
  if (shape.kind === "parameter") return args[shape.index];
  if (!shape.parts) return shape;
  const parts = shape.parts.map((part) => substitute(part, args));
  return {
    ...shape,
    parts,
    kind: shape.kind === "sequence" && parts[0].kind === "Char" ? "String" : shape.kind,
  };
}

/**
 * What the constructor holds, or undefined if the variant has no such constructor.
 * @param {Type} type
 * @param {Shape} variant
 * @param {string} tag
 */
export function payloadShape(type, variant, tag) {
  const payload = type.variants[variant.index].find(([name]) => name === tag)?.[1];
  return payload && variant.parts.length > 0 ? substitute(payload, variant.parts) : payload;
}

/**
 * The best guess at one level of a value whose type is a variable. A whole Float passes for an Int.
 * @param {any} value
 * @returns {Shape}
 */
function guessShape(value) {
  const shape = (/** @type {string} */ kind) => ({ ...UNKNOWN, kind, parts: [UNKNOWN] });
  if (typeof value === "number") return shape(Number.isSafeInteger(value) ? "Int" : "Float");
  if (typeof value === "boolean") return shape("Bool");
  if (typeof value === "string") return shape("Char");
  if (typeof value === "function") return shape("function");
  if (value === undefined) return shape("unit");
  if (value instanceof Seq) return shape(typeof seqArray(value)[0] === "string" ? "String" : "sequence");
  if (value instanceof Distribution) return shape("Dist");
  if (Object.getPrototypeOf(value) !== Object.prototype) return shape(value.dims ? "Tensor" : "Ref");
  const keys = Object.keys(value);
  if (keys.join() === "tag,value" && typeof value.tag === "string") return { ...shape("variant"), index: -1 };
  const labels = keys.map((key) => key.replace(/^_/, ""));
  const kind = labels.every((label, index) => label === `${index}`) ? "tuple" : "record";
  return { kind, keys, labels, parts: keys.map(() => UNKNOWN), index: 0 };
}

/** @type {(type: Type, variant: Shape, tag: string) => Shape} */
function heldBy(type, variant, tag) {
  return (variant.index >= 0 && payloadShape(type, variant, tag)) || UNKNOWN;
}

/**
 * A constructor that was declared twice has a numbered tag.
 * @param {string} tag
 */
function constructorName(tag) {
  return tag.replace(/#\d+$/, "");
}

/**
 * A value in the syntax of the language.
 * @param {any} value
 * @param {Type} type
 * @param {Shape} shape
 * @returns {string}
 */
export function showValue(value, type, shape = type.root) {
  const { kind, parts, keys, labels } = shape;
  switch (kind) {
    case "Float":
      return formatFloat(value);
    case "Int":
      return `${checkInt(value)}`;
    case "Bool":
      return `${value}`;
    case "unit":
      return "()";
    case "Char":
      return `'${escaped(value)}'`;
    case "String":
      return `"${escaped(textOf(value))}"`;
    case "sequence":
      return `[${seqArray(value)
        .map((item) => showValue(item, type, parts[0]))
        .join(", ")}]`;
    case "tuple":
    case "record": {
      const fields = keys.map((key, i) => showValue(value[key], type, parts[i]));
      if (kind === "tuple") return `(${fields.join(", ")}${fields.length === 1 ? "," : ""})`;
      return `{${fields.map((field, i) => `${labels[i]} = ${field}`).join(", ")}}`;
    }
    case "variant": {
      const held = heldBy(type, shape, value.tag);
      const payload = held.kind === "unknown" ? guessShape(value.value) : held;
      const text = showValue(value.value, type, payload);
      return `${constructorName(value.tag)} ${payload.kind === "variant" ? `(${text})` : text}`;
    }
    case "Tensor":
      return `matrixCreate [${value.dims.join(", ")}] [${Array.from(value.data, formatFloat).join(", ")}]`;
    case "unknown":
      return showValue(value, type, guessShape(value));
    default:
      return `<${kind}>`;
  }
}

/**
 * A value in the form that data takes: a tuple is an array, `()` is null, and a variant is `{"Node": ...}`.
 * @param {any} value
 * @param {Type} type
 * @param {Shape} shape
 * @returns {unknown}
 */
export function plainValue(value, type, shape = type.root) {
  const { kind, parts, keys, labels } = shape;
  switch (kind) {
    case "Float":
    case "Bool":
    case "Char":
      return value;
    case "Int":
      return checkInt(value);
    case "unit":
      return null;
    case "String":
      return textOf(value);
    case "sequence":
      return seqArray(value).map((item) => plainValue(item, type, parts[0]));
    case "tuple":
      return keys.map((key, i) => plainValue(value[key], type, parts[i]));
    case "record":
      return Object.fromEntries(keys.map((key, i) => [labels[i], plainValue(value[key], type, parts[i])]));
    case "variant":
      return { [constructorName(value.tag)]: plainValue(value.value, type, heldBy(type, shape, value.tag)) };
    case "Tensor":
      return value.toArray();
    case "unknown":
      return plainValue(value, type, guessShape(value));
    default:
      return `<${kind}>`;
  }
}
