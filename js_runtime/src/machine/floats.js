/** Float arguments, on their way to a function. See the compiler's `transform/unbox.py`. */
export const floats = new Float64Array(16);
