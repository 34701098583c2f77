/** Float arguments, on their way to a function. See the compiler's `optimise/unbox.py`. */
export const floats = new Float64Array(16);
