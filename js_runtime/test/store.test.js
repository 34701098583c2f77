import assert from "node:assert/strict";
import test from "node:test";
import {
  closeScope,
  localRef,
  newRef,
  openScope,
  ownGlobals,
  readGlobals,
  readRef,
  restore,
  snapshot,
  writeRef,
} from "../src/machine/store.js";
import { spill, unspill } from "../src/machine/trie.js";

function inModel(body) {
  const outer = snapshot();
  const scope = openScope();
  try {
    return body();
  } finally {
    closeScope(scope);
    restore(outer);
  }
}

test("executions resumed from one snapshot do not see each other's writes", () => {
  inModel(() => {
    const refs = Array.from({ length: 100 }, (_, i) => newRef(i));
    ownGlobals().side = "neither";
    const fork = snapshot();
    const ends = ["left", "right"].map((side) => {
      restore(fork);
      assert.equal(readGlobals().side, "neither");
      for (const ref of refs) writeRef(ref, `${side} ${readRef(ref)}`);
      ownGlobals().side = side;
      return [side, snapshot()];
    });
    for (const [side, end] of ends) {
      restore(end);
      assert.equal(readGlobals().side, side);
      for (const [i, ref] of refs.entries()) assert.equal(readRef(ref), `${side} ${i}`);
    }
  });
});

test("a program that changes nothing always has the same snapshot", () => {
  assert.equal(snapshot(), snapshot());
});

test("a reference made outside every model is shared, and a local one is not", () => {
  const [shared, local] = [newRef(0), localRef(0)];
  inModel(() => {
    writeRef(shared, 1);
    writeRef(local, 1);
  });
  assert.deepEqual([readRef(shared), readRef(local)], [1, 0]);
});

test("state that differed between executions cannot be read after the inference", () => {
  const ref = inModel(() => {
    const made = newRef(0);
    snapshot();
    writeRef(made, 1);
    return made;
  });
  assert.throws(() => readRef(ref), /after the inference has ended/);
});

test("spilling leaves earlier tables as they were", () => {
  const keys = [0, 8, 64, 2 ** 40, 2 ** 40 + 8];
  const table = keys.reduce((earlier, key) => spill(earlier, key, key), undefined);
  const changed = spill(table, 64, "new");
  assert.deepEqual(
    keys.map((key) => unspill(table, key)),
    keys,
  );
  assert.deepEqual([unspill(changed, 64), unspill(changed, 512)], ["new", undefined]);
});
