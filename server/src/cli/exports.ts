/** `--emit-route` and `--emit-vpr`, of a base design or a loaded chip. */
import type { Source } from "../base/source";
import type { Bitstream } from "../engine/cya/bitstream";
import type { Configuration } from "../engine/cya/configuration";
import { exportRoute } from "../runtime/build/export-route";
import type { Files } from "../runtime/host/files";

export interface ExportFlags {
  readonly emitRoute?: string;
  readonly emitVpr?: string;
}

/** Returns the paths of what it wrote. */
export async function exportForVpr(
  files: Files,
  { emitRoute, emitVpr }: ExportFlags,
  {
    bitstream,
    fabric,
    configuration,
  }: { bitstream: Bitstream; fabric: Source; configuration?: Configuration },
): Promise<string[]> {
  const written: string[] = [];
  if (emitRoute !== undefined)
    written.push(
      ...exportRoute(files, emitRoute, bitstream, configuration?.paths() ?? bitstream.paths),
    );
  if (emitVpr !== undefined) {
    const { exportVpr } = await import("../runtime/build/export-vpr");
    written.push(...exportVpr(files, emitVpr, bitstream, fabric, configuration));
  }
  return written;
}
