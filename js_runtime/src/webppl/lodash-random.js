// lodash keeps the `Math.random` that it finds when it loads. While it does, that is one which forwards to the
// program's generator. `_.runInContext` could do the same, but builds the whole library a second time.

const original = Math.random;
let source = original;
Math.random = () => source();

export function restoreRandom() {
  Math.random = original;
}

/** @param {() => number} random */
export function useRandom(random) {
  source = random;
}
