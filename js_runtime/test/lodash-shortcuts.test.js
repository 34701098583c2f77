import assert from "node:assert/strict";
import test from "node:test";
import lodash from "lodash";
import { addShortcuts } from "../src/webppl/lodash-shortcuts.js";

const quick = lodash.runInContext();
addShortcuts(quick);

/** Built afresh for each call, since some of the functions change their first argument. */
const operands = () => [
  ...[undefined, null, 0, -0, NaN, 1, true, "", "a", "ab", "a.b", "a[0]", "length"],
  ...[[], [0, -0, NaN, "a", NaN, 1], [-0, 1, undefined], new Array(2), ["a", 1]],
  [{ a: 1, b: "x" }, null, { a: 1 }, { a: { b: 2 } }, "ab", { a: undefined }, { a: [7] }, { a: NaN }, {}],
  ...[{}, { a: 1 }, { a: 1, b: "x" }, { a: undefined }, { a: NaN }, { a: { b: 2 } }, { a: 0 }, { a: -0 }],
  ...[{ length: 2 }, { constructor: 1 }, JSON.parse('{"__proto__": {"a": 1}}'), Object.create({ a: 1 })],
];

for (const name of ["filter", "map", "has", "includes", "intersection", "assign", "assignIn", "extend"]) {
  test(`_.${name} gives what lodash's gives`, () => {
    const indices = [...operands().keys()];
    const thirds = [[], [1], [3], [20], [25], [26]];
    for (const i of indices) {
      for (const j of indices) {
        for (const third of thirds) {
          const args = () => [i, j, ...third].map((k) => operands()[k]);
          const [ours, theirs] = [quick, lodash].map((library) => library[name](...args()));
          assert.deepEqual(Object.entries(Object(ours)).length, Object.entries(Object(theirs)).length);
          assert.ok(lodash.isEqualWith(ours, theirs, sameZero), `${name} of operands ${[i, j, ...third]}`);
        }
      }
    }
  });
}

function sameZero(a, b) {
  return a === 0 ? Object.is(a, b) : undefined;
}

test("a program's own `_.iteratee` is heeded", () => {
  const own = lodash.runInContext();
  addShortcuts(own);
  own.iteratee = () => () => 7;
  assert.deepEqual(own.map([{ a: 1 }], "a"), [7]);
});

test("a field that cannot be written is passed over", () => {
  assert.deepEqual(quick.assign(Object.freeze({ a: 1 }), { a: 2 }), { a: 1 });
  assert.deepEqual(quick.extend(Object.seal({ a: 1 }), { b: 2 }, { a: 3 }), { a: 3 });
});
