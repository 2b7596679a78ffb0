/** What VTR's dialect adds to wires and switches: axes, switches that are always on, custom boxes. */
import { named } from "../../../formats/arch-xml/blocks";
import { quoted } from "../../../formats/suggest";
import type { XmlElement } from "../../../formats/xml/element";
import type { Routing, Segment, Switch } from "../architecture";
import { FREE_SWITCH } from "../graph-builder";
import type { CustomBox, WireConnection, WireSet } from "../tiled/tiling";
import { stretchIn } from "./layout-rules";
import { type Departures, formulaIn } from "./reading";
import { ALWAYS_ON, readRouting } from "./routing";

const MAX_SWITCH_TYPES = 250;
const AXES: Readonly<Record<string, Segment["axis"]>> = { x: "horizontal", y: "vertical" };
const IDEAL_SHORT: Switch = { ...FREE_SWITCH, buffered: false };
/** In the order of `BOX_SIDES`. */
const SIDE_INITIALS = "lrbt";

export class RoutingReader {
  private readonly common: Routing;
  private readonly listed: readonly XmlElement[];
  private readonly wires: readonly XmlElement[];
  private readonly switches: Switch[];
  private readonly fixedCopies = new Map<Switch, number>();

  constructor(
    private readonly root: XmlElement,
    private readonly departures: Departures,
  ) {
    this.common = readRouting(root, departures);
    this.listed = root.get("switchlist").children;
    this.wires = root.get("segmentlist").children;
    this.switches = this.common.switches.map((type, at) => {
      const internalCapacitance = this.listed.at(at)?.number("Cinternal");
      return internalCapacitance ? { ...type, internalCapacitance } : type;
    });
  }

  /** To be asked last, as overrides add to its switches. */
  routing(): Routing {
    const { root, common, switches, departures } = this;
    const segments = common.segments.map((segment, at): Segment => {
      const wire = this.wires[at];
      const axis = wire.text("axis") ?? "";
      const back = common.wires === "singleDriver" && !wire.find("mux") && wire.find("mux_dec");
      return {
        ...segment,
        ...(axis === "z" && { share: 0 }),
        ...(AXES[axis] && { axis: AXES[axis] }),
        ...(back && { decreasingSwitch: this.indexOf(back.text("name")) }),
      };
    });
    for (const along of Object.values(AXES)) {
      if (!segments.some(({ share, axis = along }) => share > 0 && axis === along))
        departures.unsupported(
          root.get("segmentlist").name,
          `No wire runs in the ${along} channels.`,
        );
    }
    if (switches.length > MAX_SWITCH_TYPES)
      departures.unsupported(
        root.get("switchlist").name,
        `A fabric has at most ${MAX_SWITCH_TYPES} types of switch.`,
      );
    return { ...common, segments, switches };
  }

  /** A switch in place of a wire's own. Only here is a short or a buffer built as always on. */
  override(name: string | undefined): number | undefined {
    if (name === undefined) return undefined;
    const index = this.indexOf(name);
    const isFixed = ALWAYS_ON.includes(this.listed[index].text("type") ?? "");
    return isFixed ? this.fixedCopy(this.switches[index]) : index;
  }

  /** One without resistance, load or delay. */
  idealShort(): number {
    return this.fixedCopy(IDEAL_SHORT);
  }

  customBoxes(): CustomBox[] | undefined {
    const { root, departures } = this;
    const [choice, list] = [root.get("device", "switch_block"), root.find("switchblocklist")];
    const boxes = list?.children ?? [];
    if (choice.text("type") !== "custom") {
      if (list && boxes.length > 0)
        departures.simplified(
          list.name,
          'This is passed over, as the <switch_block> is not "custom".',
        );
      return undefined;
    }
    if (boxes.length === 0)
      departures.unsupported(
        choice.at("type"),
        "Custom switch boxes need a <switchblock> in a <switchblocklist>.",
      );
    return boxes.map((box) => this.customBox(box));
  }

  indexOf(name?: string): number {
    return this.listed.indexOf(named(this.listed, name) ?? this.listed[0]);
  }

  private fixedCopy(type: Switch): number {
    const index = this.fixedCopies.get(type) ?? this.switches.push({ ...type, alwaysOn: true }) - 1;
    this.fixedCopies.set(type, index);
    return index;
  }

  private customBox(box: XmlElement): CustomBox {
    const { departures } = this;
    const wiring = this.wires[0].text("type") ?? "";
    if (box.text("type") !== wiring)
      departures.unsupported(
        box.at("type"),
        `The wires are ${quoted(wiring)}, and so must this be.`,
      );
    const place = box.get("switchblock_location");
    const where = place.text("type") as Extract<CustomBox["where"], string> | "XY_SPECIFIED";
    // A coordinate of -1 stands for all.
    const [x, y] = (["x", "y"] as const).map((axis) => {
      const isAll = place.text(axis) === "-1";
      const stretch = stretchIn(place, axis, !isAll && place.value(axis) !== undefined, departures);
      return isAll ? { ...stretch, start: 0 } : stretch;
    });
    return {
      where: where === "XY_SPECIFIED" ? { x, y } : where,
      turns: box.get("switchfuncs").children.flatMap((func) => {
        const sides = (func.text("type") ?? "").toLowerCase();
        if (!/^([lrbt])(?!\1)[lrbt]$/.test(sides))
          return (
            departures.unsupported(
              func.at("type"),
              "Two different sides are needed, of l, r, b and t.",
            ) ?? []
          );
        const [from, to] = [...sides].map((side) => SIDE_INITIALS.indexOf(side));
        return { from, to, formula: formulaIn(func, "formula", ["t", "W"], departures) };
      }),
      connections: box.all("wireconn").map((connection) => this.connection(connection)),
    };
  }

  private connection(element: XmlElement): WireConnection {
    return {
      from: this.wireSet(element, "from"),
      to: this.wireSet(element, "to"),
      count: formulaIn(element, "num_conns", ["from", "to"], this.departures),
      switchType: this.override(element.text("switch_override")),
    };
  }

  private wireSet(connection: XmlElement, end: "from" | "to"): WireSet {
    const { departures, wires } = this;
    const membersOf = (element: XmlElement, prefix: string): WireSet["members"] => {
      const [names, points] = ["type", "switchpoint"].map(
        (key): string[] => element.text(prefix + key)?.match(/[^\s,]+/g) ?? [],
      );
      const switchPoints = points.map(Number);
      const refuse = (message: string): undefined =>
        departures.unsupported(element.at(`${prefix}switchpoint`), message);
      if (
        names.length > 0 &&
        (points.length === 0 || !points.every((point) => /^\d+$/.test(point)))
      )
        refuse("Switch points are needed here: whole numbers, between commas.");
      else if (end === "to" && this.common.wires === "singleDriver" && switchPoints.some(Boolean))
        refuse("A wire with one driver can be driven only at switch point 0.");
      return names.map((name) => ({
        segments: wires.flatMap((wire, at) => (wire.text("name") === name ? at : [])),
        switchPoints,
      }));
    };
    const members = [
      ...membersOf(connection, `${end}_`),
      ...connection.all(end).flatMap((child) => membersOf(child, "")),
    ];
    if (members.length === 0)
      departures.unsupported(connection.name, `This needs "${end}_type", or a <${end}>.`);
    return { members, isShuffled: connection.text(`${end}_order`) !== "fixed" };
  }
}
