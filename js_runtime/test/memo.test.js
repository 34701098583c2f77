import assert from "node:assert/strict";
import test from "node:test";
import { effects, noteAnyIdentity } from "../src/machine/effects.js";
import { session } from "../src/session.js";
import { hashValue } from "../src/values/index.js";
import { entryFor, isKnown, newCache, newMem, recall, remember, showCache } from "../src/webppl/memo.js";

/** Calls through the table, and says whether it knew the answer. */
function call(table, args, result) {
  const entry = entryFor(table, args);
  if (isKnown(entry)) return [true, recall(table, entry)];
  remember(table, entry, result);
  return [false, result];
}

const grid = () =>
  Array.from({ length: 8 }, (_, x) => Array.from({ length: 8 }, (_, y) => ({ x, y, open: true })));

for (const limit of [1, 3, 7, 40, Infinity]) {
  test(`a cache of ${limit} forgets the call that was used longest ago`, () => {
    const table = newCache(limit);
    const cached = {};
    showCache(cached, table);
    const order = [];
    for (let step = 0; step < 3000; step++) {
      const key = ((step * step * 7 + (step >> 2)) % 101) % (step % 3 ? 9 : 101);
      const place = order.indexOf(key);
      assert.deepEqual(call(table, [key], -key), [place >= 0, -key]);
      if (place >= 0 && limit < Infinity) order.splice(place, 1);
      if (!order.includes(key)) order.unshift(key);
      order.length = Math.min(order.length, limit);
    }
    assert.deepEqual(
      cached.cache.keys(),
      order.map((key) => `[${key}]`),
    );
  });
}

for (const make of [newCache, newMem]) {
  test(`under ${make.name}, a key means what its large part held at the call`, () => {
    session.settings = { changesValues: true };
    const table = make();
    const world = grid();
    for (const pass of [0, 1]) {
      for (let time = 0; time < 5; time++)
        assert.deepEqual(call(table, [{ world, time }], time), [pass > 0, time]);
    }
    world[3][4].open = false;
    assert.deepEqual(call(table, [{ world, time: 1 }], "closed"), [false, "closed"]);
    assert.deepEqual(call(table, [{ world: grid(), time: 1 }], null), [true, 1]);
    world[3][4].open = true;
    assert.deepEqual(call(table, [{ world, time: 1 }], null), [true, 1]);
    world[3][4].open = false;
    assert.deepEqual(call(table, [{ world, time: 1 }], null), [true, "closed"]);
  });
}

test("a large part that cannot change is read once", () => {
  session.settings = { changesValues: false };
  let reads = 0;
  const world = grid();
  Object.defineProperty(world[3][4], "open", { enumerable: true, get: () => ++reads > 0 });
  const table = newCache();
  call(table, [{ world, time: 0 }], 0);
  reads = 0;
  for (let time = 0; time < 9; time++)
    assert.deepEqual(call(table, [{ world, time }], time), [time === 0, time]);
  assert.equal(reads, 0);
  assert.equal(hashValue(world), hashValue(grid()));
});

test("using a pure cache is an effect only when `===` could show what it forgets", () => {
  noteAnyIdentity();
  const table = newCache(2);
  const before = effects.count;
  for (const key of [1, 1, 1, 2]) call(table, [key], {});
  assert.equal(effects.count, before);
  call(table, [1], {});
  assert.equal(effects.count, before + 1);
});
