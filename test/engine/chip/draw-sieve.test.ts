import { expect, test } from "vitest";
import { range } from "../../../server/src/base/arrays";
import { mix } from "../../../server/src/base/random";
import { chipKey, draw } from "../../../server/src/engine/chip/chip";
import { DrawSieve } from "../../../server/src/engine/chip/draw-sieve";

const KEYS = Int32Array.from(range(0, 20_000), (at) => mix(7, at));

test.each([0, 1e-5, 1e-3, 0.6, 1])("it skips all but the low draws, at the rate %f", (rate) => {
  const limit = Math.floor(rate * (2 ** 32 - 1));
  const sieve = new DrawSieve(KEYS, limit);
  for (const chip of range(0, 5).map((at) => chipKey(1, at))) {
    const kept = [];
    for (let at = sieve.next(chip, 0); at < KEYS.length; at = sieve.next(chip, at + 1))
      kept.push(at);
    const roundedUp = (limit | 0xffff) >>> 0;
    expect(kept).toEqual(range(0, KEYS.length).filter((at) => draw(chip, KEYS[at]) <= roundedUp));
  }
});
