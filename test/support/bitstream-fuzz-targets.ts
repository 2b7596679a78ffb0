/** Bitstreams of format 2: blocks, constraints, and the wires of a graph that the user gave. */
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { type Checked, valueOrThrow } from "../../server/src/base/diagnostic";
import {
  bitstreamFromText,
  bitstreamToText,
} from "../../server/src/engine/cya/stored/bitstream-file";
import type { GivenSettings } from "../../server/src/formats/project/settings";
import { build } from "../../server/src/runtime/build/build";
import { NO_CACHE } from "../../server/src/runtime/host/cache";
import { Files } from "../../server/src/runtime/host/files";
import { openDesign } from "../../server/src/runtime/open/design-input";
import type { Target } from "./fuzz";

const MIXER = "test/engine/cad/import/mixer/mixer";
const CHANNELS = /(^channels .*\n)+/m;

async function textOf(settings: GivenSettings): Promise<string> {
  const files = new Files([{ path: "m.sdc", text: "create_clock -period 5 *\n" }]);
  const flags = { arch: `${MIXER}.xml`, alternatives: 1, ...settings };
  const design = valueOrThrow(openDesign(`${MIXER}.blif`, flags, files));
  return bitstreamToText(await build(design, { cache: NO_CACHE, jobs: 1, progress() {} }));
}

/** With the checksum made right, as the editor's quick fix does, so that what follows is tried. */
export function readResealed(text: string): Checked<unknown> {
  const first = bitstreamFromText({ path: "a.cya", text });
  const fixes = first.diagnostics.flatMap(({ fixes = [] }) => fixes);
  const fix = fixes.find(({ title }) => title.includes("checksum"));
  if (!fix) return first;
  const sealed = text.slice(0, fix.span.start) + fix.newText + text.slice(fix.span.end);
  return bitstreamFromText({ path: "a.cya", text: sealed });
}

export async function bitstreamTargets(): Promise<Target[]> {
  const blocks = await textOf({ sdc: "m.sdc", width: 8 });
  const fabric = blocks.match(/^\|.*\n/gm)?.join("") ?? "";
  const onGraph = await textOf({ rrGraph: `${MIXER}.rr_graph.xml.gz` });
  const encoded = onGraph.match(CHANNELS)?.[0].replaceAll("channels ", "") ?? "";
  return [
    {
      name: "bitstream-of-blocks",
      isSlow: true,
      // The architecture has a target of its own, and would draw most of the damage.
      samples: [blocks.replace(fabric, "|\n")],
      read: (text) => readResealed(text.replace("|\n", () => fabric)),
    },
    {
      name: "stored-channels",
      isSlow: true,
      samples: [inflateRawSync(Buffer.from(encoded, "base64")).toString()],
      read: (json) =>
        readResealed(
          onGraph.replace(CHANNELS, `channels ${deflateRawSync(json).toString("base64")}\n`),
        ),
    },
  ];
}
