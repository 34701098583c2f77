/**
 * Has some of a module's functions call `prepare` first. Proxies keep the fields that `util.promisify` reads.
 * @param {any} owner
 * @param {RegExp} names
 * @param {(first: unknown) => void} prepare Given the call's first argument.
 */
export function before(owner, names, prepare) {
  for (const name of Object.keys(owner).filter((key) => names.test(key))) {
    owner[name] = new Proxy(owner[name], {
      apply(target, self, args) {
        prepare(args[0]);
        return Reflect.apply(target, self, args);
      },
    });
  }
}
