// VTR's designs on VTR's fabrics. `npm run bench:designs` builds the large ones too, and asks VPR.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { simulatedChip } from "../../server/src/engine/chip/chip";
import { Loader, NO_TESTS } from "../../server/src/engine/cya/loader";
import { readBack } from "../../server/src/engine/cya/read-back";
import { DefectTester } from "../../server/src/engine/cya/tester";
import { netlistToBlif } from "../../server/src/engine/netlist/write-blif";
import { build } from "../../server/src/runtime/build/build";
import { scratch } from "../support/cli";
import { areEquivalent, data } from "../support/corpus";
import { inputOf, QUIET } from "../support/designs";
import { cutAtPins } from "../support/hard-blocks";

const FLAGSHIP = ["vtr-arch", "k6_frac_N10_frac_chain_mem32K_40nm.xml"];
const DEPOPULATED = ["vtr-arch-custom", "k6_frac_N10_frac_chain_depop50_mem32K_40nm.xml"];

test.for([
  ["stereovision3", FLAGSHIP],
  ["spree", FLAGSHIP],
  ["ch_intrinsics", DEPOPULATED],
  ["diffeq1", DEPOPULATED],
])(
  "ABC proves repaired chips of %s on %s, and finds a blind load wrong",
  async ([design, arch]) => {
    const [blif, fabric] = [["vtr-designs", `${design}.blif`], arch].map((path) =>
      readFileSync(data(...path), "utf8"),
    );
    const input = inputOf(blif, { alternatives: 4 }, fabric);
    const { bitstream } = await build(input, QUIET);
    const folder = scratch()();
    const written = (name, netlist) => {
      writeFileSync(join(folder, name), netlistToBlif(cutAtPins(netlist)));
      return join(folder, name);
    };
    const source = written("source.blif", input.read.flat);
    const loader = new Loader(bitstream);
    const model = {
      level: { rate: 4 / bitstream.paths.items.length },
      kinds: ["wire", "switch"],
      seed: 1,
    };
    const verdicts = [];
    for (let number = 0; number < 20 && verdicts.length < 3; number++) {
      const chip = simulatedChip(model, number);
      const isProved = () =>
        areEquivalent(
          source,
          written("chip.blif", readBack(bitstream, loader.configuration, chip)),
        );
      const { failure, repairs } = loader.load(new DefectTester(bitstream.graph, chip), 4);
      if (failure || repairs.length < 3) continue;
      const repaired = isProved();
      loader.load(NO_TESTS, 0);
      verdicts.push([repaired, isProved()]);
    }
    expect(verdicts).toEqual(Array(3).fill([true, false]));
  },
);
