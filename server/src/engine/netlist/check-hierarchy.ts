/** Reports a hierarchy that contains itself or is too large, without expanding it. */
import { count } from "../../base/wording";
import type { Model } from "../../formats/blif/syntax";
import type { Findings } from "../../formats/findings";
import { LIMITS } from "../../formats/limits";
import { quoted } from "../../formats/suggest";
import { instanceName } from "./flatten";
import { NETLIST_RULES } from "./rules";
import { type Library, type Scope, scopeOf } from "./scope";

/** Of a model with all that is inside it. */
interface Size {
  cells: number;
  nets: number;
  nameCharacters: number;
}

/** So many ports of an instance cost about as much as one cell. */
const PORTS_PER_CELL = 8;

/** Returns whether it can be flattened. */
export function checkHierarchy(findings: Findings, top: Model, library: Library): boolean {
  const sizes = new Map<Model, Size>();
  const open = new Set<Model>();
  let isFinite = true;
  const sizeOf = (model: Model): Size => {
    const known = sizes.get(model);
    if (known) return known;
    // The top model's own names are not copied, so the limit on the file covers them.
    const size = ownSize(model, model === top ? undefined : scopeOf(model, library));
    open.add(model);
    model.subcircuits.forEach((subcircuit, rank) => {
      const name = subcircuit.model;
      const inner = library.models.get(name.text);
      if (!inner) return;
      if (open.has(inner)) {
        const message = `The model ${quoted(name.text)} contains itself.`;
        findings.add(NETLIST_RULES["bad-instance"], name, message);
        isFinite = false;
      } else if (open.size > LIMITS.nesting) {
        const message = `The hierarchy is deeper than the limit of ${LIMITS.nesting} levels.`;
        findings.pastLimit(name, message);
        isFinite = false;
      } else {
        const { cells, nets, nameCharacters } = sizeOf(inner);
        const innerNets = Math.max(1, nets - subcircuit.bindings.length);
        size.cells += cells;
        size.nets += innerNets;
        size.nameCharacters += nameCharacters + innerNets * instanceName(subcircuit, rank).length;
      }
    });
    open.delete(model);
    sizes.set(model, size);
    return size;
  };

  const { cells, nameCharacters } = sizeOf(top);
  const passed =
    cells > LIMITS.cells
      ? count(LIMITS.cells, "cell")
      : nameCharacters > LIMITS.nameCharacters &&
        `${count(LIMITS.nameCharacters, "character")} in the names of its nets`;
  if (isFinite && passed)
    findings.pastLimit(top.name, `Flattened, the design has more than the limit of ${passed}.`);
  return isFinite && !passed;
}

function ownSize({ names, latches, subcircuits }: Model, scope: Scope = new Map()): Size {
  const size = { cells: names.length + latches.length, nets: scope.size, nameCharacters: 0 };
  for (const { bindings } of subcircuits) size.cells += 1 + bindings.length / PORTS_PER_CELL;
  for (const name of scope.keys()) size.nameCharacters += name.length;
  return size;
}
