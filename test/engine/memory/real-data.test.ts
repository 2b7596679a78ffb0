// Runs programs on an array of bits in which every faulty cell reads back wrong.
import { expect, test } from "vitest";
import { range } from "../../../server/src/base/arrays";
import { Random } from "../../../server/src/base/random";
import { emptyModel, REPAIR_SCHEMES } from "../../../server/src/engine/memory/all-schemes";
import { NO_FRAME } from "../../../server/src/engine/memory/scheme";
import { patchShape } from "../../../server/src/engine/memory/schemes/bit-fix";
import { simulatedFaults } from "../../../server/src/engine/memory/simulated-faults";
import { cacheOf, chipOf, scheme } from "../../support/memory";

/** Built from the chip's list of names, and not from what the schemes see. */
function cellArray(faults, hasSoundTags) {
  const { sets, spareSets, ways, blockBytes, tagBits, subarrays, subarrayWays } = faults.cache;
  const { spareRows, spareColumns } = faults.cache;
  const blockCells = 8 * blockBytes + tagBits;
  const [rowCells, columnCells] = [
    subarrayWays * blockCells,
    (sets * ways) / subarrayWays / subarrays,
  ];
  const spareCells = spareRows * rowCells + spareColumns * columnCells;
  const firstSpare = (sets + spareSets) * ways * blockCells;
  const bits = new Uint8Array(firstSpare + subarrays * spareCells);
  const faulty = new Uint8Array(bits.length);
  for (const name of faults.names()) {
    const [a, b, c] = name.match(/\d+/g).map(Number);
    const spoil = (first, cells) => faulty.fill(1, first, first + cells);
    const block = (a * ways + b) * blockCells;
    const spares = firstSpare + a * spareCells;
    if (name.includes("r")) spoil(spares + b * rowCells, rowCells);
    else if (name.includes("c"))
      spoil(spares + spareRows * rowCells + b * columnCells, columnCells);
    else if (name.includes("d")) spoil(block + c, 1);
    else if (!name.includes("t")) spoil(block, blockCells);
    else if (!hasSoundTags) spoil(block + 8 * blockBytes + c, 1);
  }
  return {
    write: (cell, bit) => (bits[cell] = bit),
    read: (cell) => bits[cell] ^ faulty[cell],
  };
}

/** Bit-fix keeps a patch under a Hamming code. Its cells hold places 3, 5, 6, 7, … and then 1, 2, 4, … */
function patchCode(array, { patchBits }) {
  const isCheck = (place) => (place & (place - 1)) === 0;
  const places = range(1, patchBits + 1).sort((a, b) => isCheck(a) - isCheck(b));
  const syndrome = (word) => word.reduce((all, bit, at) => all ^ (bit * places[at]), 0);
  const decode = (first) => {
    const word = places.map((_, at) => array.read(first + at));
    return word.map((bit, at) => bit ^ (places[at] === syndrome(word)));
  };
  return {
    read: (first, bit) => decode(first)[bit],
    write(first, pair) {
      const word = places.map((_, at) => pair[at] ?? 0);
      places.forEach((place, at) =>
        array.write(first + at, isCheck(place) ? +((syndrome(word) & place) > 0) : word[at]),
      );
    },
  };
}

function run(tried, faults, random) {
  const { cache } = faults;
  const dataBits = 8 * cache.blockBytes;
  const blockCells = dataBits + cache.tagBits;
  const repaired = tried.repair(faults);
  const model = emptyModel(cache, repaired);
  const array = cellArray(faults, tried.hasSoundTags);
  const code = tried.name === "bit-fix" && patchCode(array, patchShape(cache));
  const isPatched = (frame, at) => code && repaired.cellOf(frame, at) !== frame * blockCells + at;
  const cellsOf = (halves) =>
    range(0, blockCells).filter((at) => at >= dataBits || halves & (at < dataBits / 2 ? 1 : 2));
  const store = (frame, bits) => {
    for (const at of cellsOf(model.halvesIn?.(frame) ?? 3)) {
      if (!isPatched(frame, at)) array.write(repaired.cellOf(frame, at), bits[at]);
      else if (at % 2 === 0) code.write(repaired.cellOf(frame, at), bits.slice(at, at + 2));
    }
  };
  const load = (frame, at) =>
    isPatched(frame, at)
      ? code.read(repaired.cellOf(frame, at & ~1), at & 1)
      : array.read(repaired.cellOf(frame, at));

  // Each block of memory has its data and its tag.
  const randomBits = () => range(0, blockCells).map(() => random.below(2));
  const memory = range(0, Math.ceil(1.25 * cache.sets * cache.ways)).map(randomBits);
  const seen = { hits: 0, wrongBits: 0 };
  for (let step = 0; step < 5 * memory.length; step++) {
    const [block, halves] = [random.below(memory.length), 1 + random.below(3)];
    const isHit = model.touch(0, block, halves, random.below(4));
    const { frame } = model.tags;
    if (isHit) {
      seen.hits++;
      seen.wrongBits += cellsOf(halves).filter(
        (at) => load(frame, at) !== memory[block][at],
      ).length;
    }
    const isWrite = random.below(4) === 0;
    if (isWrite) memory[block] = randomBits();
    if (frame !== NO_FRAME && (isWrite || !isHit)) store(frame, memory[block]);
  }
  return seen;
}

function randomCache(random) {
  const pick = (...values) => values[random.below(values.length)];
  const ways = pick(1, 2, 2, 4, 4, 8);
  return cacheOf({
    sets: pick(4, 8),
    ways,
    blockBytes: pick(16, 32, 64),
    tagBits: pick(0, 5, 19),
    replacement: pick("lru", "fifo", "random"),
    subarrays: pick(1, 2, 4),
    spareRows: pick(0, 1, 2),
    spareColumns: pick(0, 1, 3),
    spareSets: pick(0, 0, 2),
    schemes: {
      salvage: { divisions: pick(2, 8, 32) },
      "page-cover": { pageBytes: 64 },
      "way-disable": { ways: pick(1, 2) },
      pad: {
        levels: pick(0, 1, 2, undefined),
        order: pick("reverse", "normal"),
        decoders: pick(1, ways),
        dropLoneSurvivors: pick(true, false),
        pairFlags: pick(true, false),
      },
      footprint: { sampling: 1 },
      permute: { dataGroups: pick(1, 4), tagGroups: pick(1, 2), subblocks: pick(1, 4) },
    },
  });
}

test.each(REPAIR_SCHEMES.map(({ name }) => name))(
  "%s never returns a bit from a faulty cell",
  (name) => {
    const random = new Random(7);
    let hitsOnFaultyChips = 0;
    for (let chip = 0; chip < 40;) {
      const cache = randomCache(random);
      if (scheme(name).obstacle?.(cache)) continue;
      const level =
        chip % 5 === 4 ? { badBlocks: 2 } : { rate: [3e-4, 1e-3, 4e-3, 0.015][chip % 5] };
      const faults = simulatedFaults(cache, level, 1, chip++);
      const { hits, wrongBits } = run(scheme(name), faults, random);
      expect(wrongBits, `${JSON.stringify(cache)}\n${faults.names()}`).toBe(0);
      if (faults.blocks.length > 0) hitsOnFaultyChips += hits;
    }
    if (name !== "none") expect(hitsOnFaultyChips).toBeGreaterThan(100);
  },
);

test.each(["s1w0.d5", "s1w0.t1", "s1w0"])("a scheme that overlooks %s is caught", (fault) => {
  const cache = cacheOf({ sets: 4, ways: 2 });
  const careless = { repair: () => scheme("block-disable").repair(chipOf(cache, "")) };
  expect(run(careless, chipOf(cache, fault), new Random(1)).wrongBits).toBeGreaterThan(0);
});
