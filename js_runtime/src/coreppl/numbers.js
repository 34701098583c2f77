// An Int is a whole JavaScript number of at most 2^53 in size, and never -0: adding 0 turns -0 into 0.
import { ModelError } from "../errors.js";

const MAX_INT = 2 ** 53;

/**
 * @param {number} value
 * @param {string} what
 * @returns {never}
 */
function overflow(value, what) {
  if (Number.isFinite(value)) throw new ModelError(`${what} is too large`, "an Int is exact up to 2^53");
  throw new ModelError(`${what} is not an Int`);
}

/** @param {number} value */
export function checkInt(value) {
  return Math.abs(value) <= MAX_INT ? value : overflow(value, `the Int near ${value.toPrecision(3)}`);
}

/** @type {(a: number, b: number) => number} */
export function muli(a, b) {
  const product = a * b + 0;
  return Math.abs(product) < MAX_INT ? product : largeProduct(a, b);
}

/** @type {(a: number, b: number) => number} */
function largeProduct(a, b) {
  const product = a * b;
  const exact = Math.abs(product) === MAX_INT && BigInt(a) * BigInt(b) === BigInt(product);
  return exact ? product : overflow(0, `the product of ${a} and ${b}`);
}

/** @type {(a: number, b: number) => number} */
export function modi(a, b) {
  if (b === 0) throw new ModelError("division of an Int by zero");
  return (a % b) + 0;
}

/** @type {(a: number, b: number) => number} */
export function divi(a, b) {
  return (a - modi(a, b)) / b + 0;
}

/** @param {number} places */
function powerOfTwo(places) {
  if (places < 0 || places > 62) throw new ModelError(`cannot shift an Int by ${places} bits`);
  return 2 ** places;
}

/** @type {(a: number, places: number) => number} */
export function slli(a, places) {
  return muli(a, powerOfTwo(places));
}

/** @type {(a: number, places: number) => number} */
export function srai(a, places) {
  return Math.floor(a / powerOfTwo(places));
}

/**
 * A negative number is shifted as `cppl`'s 63 bits of two's complement are.
 * @type {(a: number, places: number) => number}
 */
export function srli(a, places) {
  const shifted = srai(a, places);
  return a >= 0 || places === 0 ? shifted : checkInt(shifted + 2 ** (63 - places));
}

/** @param {number} whole */
function toInt(whole) {
  return Math.abs(whole) <= MAX_INT ? whole + 0 : overflow(whole, `the rounded Float ${formatFloat(whole)}`);
}

/** @param {number} x */
export function floorfi(x) {
  return toInt(Math.floor(x));
}

/** @param {number} x */
export function ceilfi(x) {
  return toInt(Math.ceil(x));
}

/**
 * Halves go away from zero.
 * @param {number} x
 */
export function roundfi(x) {
  return toInt(x < 0 ? -Math.round(-x) : Math.round(x));
}

/**
 * C's `pow`, which differs from JavaScript's in giving 1 for 1 to any power, and for -1 to an infinite one.
 * @type {(base: number, exponent: number) => number}
 */
export function power(base, exponent) {
  return base === 1 || (base === -1 && Math.abs(exponent) === Infinity) ? 1 : base ** exponent;
}

const DIGITS = 12;
/** The powers of ten that a double holds exactly. */
const TENS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/**
 * C's `%.12g`, with a point after bare digits.
 * @param {number} x
 * @returns {string}
 */
export function formatFloat(x) {
  if (x < 0 || Object.is(x, -0)) return `-${formatFloat(-x)}`;
  if (x === 0) return "0.";
  if (!Number.isFinite(x)) return x > 0 ? "inf" : "nan";
  // Scaling by an exact power errs by under 2^-13, so it settles the rounding unless that is nearly a tie.
  const exponent = Math.floor(Math.log10(x));
  const scaled = x * TENS[DIGITS - 1 - exponent];
  const rounded = Math.round(scaled);
  if (!(scaled > 1e11 && rounded < 1e12 && Math.abs(scaled - rounded) < 0.499)) return formatExactly(x);
  const high = Math.floor(rounded / 1e6);
  return layOut(`${high}${`${rounded - high * 1e6 + 1e6}`.slice(1)}`, exponent);
}

/**
 * JavaScript rounds an exact tie up, and C to even.
 * @param {number} x
 */
function formatExactly(x) {
  const tie = /^(\d\.\d{10}[02468])50*(e.*)$/;
  const near = tie.test(x.toExponential(DIGITS)) && tie.exec(x.toExponential(100));
  const [mantissa, exponent] = (near ? near[1] + near[2] : x.toExponential(DIGITS - 1)).split("e");
  return layOut(mantissa.replace(".", ""), Number(exponent));
}

/**
 * @param {string} digits Twelve of them.
 * @param {number} exponent
 */
function layOut(digits, exponent) {
  let end = DIGITS;
  while (digits.charCodeAt(end - 1) === 48) end--;
  if (exponent < -4 || exponent >= DIGITS) {
    const size = `${Math.abs(exponent)}`.padStart(2, "0");
    return `${digits[0]}${end > 1 ? "." : ""}${digits.slice(1, end)}e${exponent < 0 ? "-" : "+"}${size}`;
  }
  if (exponent < 0) return "0.000".slice(0, 1 - exponent) + digits.slice(0, end);
  return `${digits.slice(0, exponent + 1)}.${digits.slice(exponent + 1, end)}`;
}
