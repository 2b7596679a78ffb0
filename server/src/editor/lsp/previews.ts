/** An architecture by itself, as the viewer shows it. The last one is kept, since every tile asks for it. */
import { valueOrThrow } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import type { Architecture } from "../../engine/fabric/architecture";
import type { RoutingGraph } from "../../engine/fabric/graph";
import { readArchitecture } from "../../engine/fabric/read-architecture";
import type { PreviewSize } from "../../protocol/scene";
import { sizedPreview } from "../../runtime/reports/scene";

export interface Preview {
  readonly architecture: Architecture;
  readonly graph: RoutingGraph;
}

export class Previews {
  private last?: Preview & { readonly key: string };

  of(source: Source, size: PreviewSize = {}): Preview {
    const key = JSON.stringify([source.path, source.text, size]);
    if (this.last?.key === key) return this.last;
    const architecture = valueOrThrow(readArchitecture(source));
    this.last = { key, architecture, graph: sizedPreview(architecture, size) };
    return this.last;
  }
}
