// In a program whose methods differ on pruning or on delayed sampling, the innermost `infer` decides.

/** @type {Record<string, unknown>} */
let innermost = {};

/** @type {<Result>(infer: (options: any, entries: any) => Result) => (options: any, entries: any) => Result} */
export function withSwitches(infer) {
  return (options, entries) => {
    const outer = innermost;
    innermost = options;
    try {
      return infer(options, entries);
    } finally {
      innermost = outer;
    }
  };
}

/** @param {"prune" | "dynamicDelay"} field */
export function isSwitchedOn(field) {
  return innermost[field] === true;
}
