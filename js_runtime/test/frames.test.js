import assert from "node:assert/strict";
import test from "node:test";
import { frameSite } from "../src/machine/frames.js";

/** Asks a site for a frame of each value, as compiled code does, and counts the frames that were made. */
function framesMade(site, values) {
  const frames = values.map((value) => (site.latest?.value === value ? site.again() : site.made({ value })));
  assert.deepEqual(
    frames.map((frame) => frame.value),
    values,
  );
  return new Set(frames).size;
}

const runs = (count, length) => Array.from({ length: count * length }, (_, i) => Math.floor(i / length));

test("a run of equal frames is one frame", () => {
  assert.equal(framesMade(frameSite(), runs(1000, 3)), 1000);
});

test("a site that finds nothing keeps nothing, and notices when frames repeat again", () => {
  const site = frameSite();
  framesMade(site, runs(1000, 1));
  assert.equal(site.latest, undefined);
  assert.ok(framesMade(site, runs(100, 100)) < 100 + 300);
});
