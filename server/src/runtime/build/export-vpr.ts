import { join } from "node:path";
import { UsageError } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import type { RoutedDesign } from "../../engine/cad/design";
import type { Configuration } from "../../engine/cya/configuration";
import { VPR_FILES, vprFilesOf } from "../../engine/cya/export/vpr-files";
import { lutSitesOf } from "../../engine/cya/lut-sites";
import { Findings } from "../../formats/findings";
import { parseXml } from "../../formats/xml/parse";
import type { Files } from "../host/files";

/** The base design, or with a configuration what that chip holds. Returns the paths of what it wrote. */
export function exportVpr(
  files: Files,
  folder: string,
  design: RoutedDesign,
  fabric: Source,
  configuration?: Configuration,
): string[] {
  const { architecture } = design;
  const refuse = (cause: string): UsageError =>
    new UsageError(`This design cannot be written for VPR: ${cause}.`);
  if (design.imported)
    throw refuse("it came from VPR, so only its routes are new. Write those with --emit-route");
  const root = architecture.tiling && parseXml(new Findings(fabric));
  if (!architecture.tiling || !root)
    throw refuse(`VPR 9 reads only architectures in VTR's dialect, and ${fabric.path} is not one`);
  if (configuration?.forms.size)
    throw refuse("some of its LUTs hold other forms of their functions");
  const routes = configuration
    ? { paths: configuration.paths(), localLut: configuration.localLut }
    : { paths: design.paths, localLut: lutSitesOf(design).home };
  const contents = vprFilesOf({ ...design, architecture }, routes, root);
  if (typeof contents === "string") throw refuse(contents);

  const paths = VPR_FILES.map((name) => join(folder, name));
  files.planOutputs(...paths);
  files.makeFolder(folder);
  paths.forEach((path, at) => files.write(path, contents[at]));
  return paths;
}
