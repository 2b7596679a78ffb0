/** Builds a design again with other spares, just as `cya build` would with that change. */
import type { BuiltDesign } from "../../analyses/analysis";
import { valueOrThrow } from "../../base/diagnostic";
import { DesignError } from "../../engine/cad/design-error";
import { requireBuildable } from "../../engine/cad/route/widths";
import { type Bitstream, bitstreamOf } from "../../engine/cya/bitstream";
import { withStoredForms } from "../../engine/cya/luts/stored-forms";
import type { Architecture } from "../../engine/fabric/architecture";
import { graphWithReserved } from "../../engine/plan/spares/reserved-tracks";
import { NO_CACHE } from "../host/cache";
import type { Context } from "../host/context";
import type { Files } from "../host/files";
import { openDesign } from "../open/design-input";
import { allAlternatives } from "./build";
import { implement, type Implementation, noSeconds } from "./implement";

/** On its own architecture it keeps its placement and base route. Nothing if it does not fit or route. */
export async function rebuild(
  { bitstream, settings: own, builtFrom }: BuiltDesign,
  reserved: number,
  architecture: Architecture | undefined,
  { files, context }: { readonly files: Files; readonly context: Context },
): Promise<Bitstream | undefined> {
  const { graph, limit } = bitstream;
  if (!architecture && reserved === graph.tracks.reserved) return bitstream;
  const settings = { ...own, reserved, alternatives: limit };
  const finish = async (
    implementation: Implementation,
    cache = context.cache,
  ): Promise<Bitstream> => {
    const alternatives = await allAlternatives(implementation, settings, { ...context, cache });
    const rebuilt = bitstreamOf(implementation.design, alternatives, limit);
    return architecture
      ? withStoredForms(rebuilt, own)
      : { ...rebuilt, lutForms: bitstream.lutForms };
  };
  try {
    if (architecture) {
      // A stored bitstream orders its netlist otherwise, which would give another placement.
      const input = builtFrom && valueOrThrow(openDesign(builtFrom, settings, files));
      if (!input || input.kind !== "netlist") return undefined;
      return await finish(
        implement({ ...input, architecture, settings, imports: undefined }, context),
      );
    }
    requireBuildable(bitstream.architecture, graph.grid, { ...graph.tracks, reserved });
    // A built design no longer knows the key of its route, so its alternatives cannot be cached.
    const design = { ...bitstream, graph: graphWithReserved(bitstream, reserved) };
    return await finish({ design, seconds: noSeconds(), key: "" }, NO_CACHE);
  } catch (error) {
    if (error instanceof DesignError) return undefined;
    throw error;
  }
}
