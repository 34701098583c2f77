import assert from "node:assert/strict";
import test from "node:test";
import { BATCH, fillUniform, seedGenerator, variates } from "../src/random/generator.js";
import {
  fineUniform,
  seedRandom,
  standardExponential,
  standardNormal,
  uniform,
} from "../src/random/index.js";

const stream = (seed) => {
  seedRandom(seed);
  return Array.from({ length: 1500 }, (_, i) => [uniform, standardExponential, standardNormal][i % 3]());
};

test("a seed fixes the stream, whatever was drawn before", () => {
  const first = stream(7);
  standardNormal();
  assert.deepEqual(stream(7), first);
});

test("every bit of the seed matters", () => {
  const seeds = [0, ...Array.from({ length: 53 }, (_, bit) => 2 ** bit)];
  assert.equal(new Set(seeds.map((seed) => stream(seed)[0])).size, seeds.length);
});

test("the words are xoshiro128** started from SplitMix64", () => {
  // SplitMix64 from 0 opens with 0xe220a8397b1dcdaf and 0x6e789e6aa1b965f4.
  const s = [0x7b1dcdafn, 0xe220a839n, 0xa1b965f4n, 0x6e789e6an];
  const word = (x) => BigInt.asUintN(32, x);
  const rotate = (x, k) => word((x << k) | (x >> (32n - k)));
  const expected = Array.from({ length: 2 * BATCH }, () => {
    const result = word(rotate(word(s[1] * 5n), 7n) * 9n);
    const t = word(s[1] << 9n);
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= t;
    s[3] = rotate(s[3], 11n);
    return Number(result);
  });
  seedGenerator(0);
  const uniforms = [0, 1].flatMap(() => {
    fillUniform();
    return [...variates.subarray(0, BATCH)];
  });
  assert.deepEqual(
    Array.from(uniforms, (u) => (u * 2 ** 32 - 0.5 + 2 ** 31) % 2 ** 32),
    expected,
  );
});

test("fine uniforms lie inside the unit interval and do not repeat", () => {
  seedRandom(1);
  const draws = Float64Array.from({ length: 400_000 }, fineUniform).sort();
  assert.ok(draws[0] > 0 && draws.at(-1) < 1);
  assert.ok(draws.every((x, i) => x !== draws[i + 1]));
});

test("successive draws are uncorrelated, within a buffer and between buffers", () => {
  const kinds = [() => (uniform() - 0.5) * Math.sqrt(12), () => standardExponential() - 1, standardNormal];
  const n = 100_000;
  seedRandom(2);
  for (const first of kinds) {
    for (const second of kinds) {
      let sum = 0;
      for (let i = 0; i < n; i++) sum += first() * second();
      assert.ok(Math.abs(sum) < 4.5 * Math.sqrt(n));
    }
  }
});
