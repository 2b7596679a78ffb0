/** The architecture model of a VPR 4.3 file, with the checks that concern several of its values. */
import { largest, range, sum } from "../../base/arrays";
import type { Checked } from "../../base/diagnostic";
import type { Source, Span } from "../../base/source";
import { SIDES } from "../../formats/arch/keywords";
import { parseArch, type Statement } from "../../formats/arch/parse";
import { ARCH_RULES } from "../../formats/arch/rules";
import { Findings } from "../../formats/findings";
import type {
  Architecture,
  Cluster,
  Flexibility,
  LogicDelays,
  Pin,
  Routing,
  Segment,
  Switch,
} from "./architecture";

/** The population of a long line repeats after this many tiles. */
const LONG_LINE_PERIOD = 10;
const MAX_PINS = 1000;

export function architectureFromArch(source: Source): Checked<Architecture> {
  const findings = new Findings(source);
  const statements = parseArch(findings);
  return findings.checked(
    findings.hasErrors ? undefined : new ArchReader(findings, statements).read(),
  );
}

const fieldOf = ({ fields }: Statement, label: string): number =>
  Number(fields.get(label)?.value.text);
const spanOfField = (statement: Statement, label: string): Span =>
  statement.fields.get(label)?.value ?? statement.span;

class ArchReader {
  constructor(
    private readonly findings: Findings,
    private readonly statements: readonly Statement[],
  ) {}

  read(): Architecture {
    this.requireUniformChannels();
    const pads = this.flexibility("Fc_pad");
    return {
      cluster: this.cluster(),
      pads: { perTile: this.number("io_rat"), inputFlexibility: pads, outputFlexibility: pads },
      layout: { aspectRatio: 1, hardColumns: [] },
      routing: this.routing(),
      delays: this.delays(),
    };
  }

  private all(keyword: string): Statement[] {
    return this.statements.filter((statement) => statement.keyword.text === keyword);
  }

  private text(keyword: string): string | undefined {
    return this.all(keyword)[0].value?.text;
  }

  private number(keyword: string): number {
    return Number(this.text(keyword));
  }

  private refuse(
    span: Span,
    message: string,
    code: keyof typeof ARCH_RULES = "arch-bad-value",
  ): void {
    this.findings.add(ARCH_RULES[code], span, message);
  }

  private requireUniformChannels(): void {
    for (const { keyword, value, rest, span } of [
      "chan_width_io",
      "chan_width_x",
      "chan_width_y",
    ].flatMap((name) => this.all(name))) {
      const isUniform =
        keyword.text === "chan_width_io"
          ? Number(value?.text) === 1
          : value?.text === "uniform" && Number(rest.at(0)?.text) === 1;
      if (!isUniform)
        this.refuse(
          span,
          "Detailed routing needs every channel to have the same width: uniform, and 1.",
          "arch-unsupported",
        );
    }
  }

  private flexibility(keyword: string): Flexibility {
    const unit = this.text("Fc_type") === "absolute" ? "tracks" : "fraction";
    const value = this.number(keyword);
    const { span, value: token = span } = this.all(keyword)[0];
    if (unit === "fraction" && (value === 0 || value > 1))
      this.refuse(token, `A fractional ${keyword} is above 0 and at most 1.`);
    if (unit === "tracks" && (value < 1 || !Number.isInteger(value)))
      this.refuse(token, `An absolute ${keyword} is a whole number of tracks, at least 1.`);
    return { unit, value };
  }

  private cluster(): Cluster {
    const isGlobal = ({ rest }: Statement): boolean => rest.some(({ text }) => text === "global");
    const inputs = this.all("inpin").filter((pin) => !isGlobal(pin));
    const outputs = this.all("outpin");
    const [luts, lutSize] = [this.number("subblocks_per_clb"), this.number("subblock_lut_size")];
    if (outputs.length !== luts) {
      this.refuse(
        this.all("subblocks_per_clb")[0].span,
        `Each LUT is tied to one output pin, but there are ${luts} LUTs and ${outputs.length} "outpin" lines.`,
      );
    }
    if (inputs.length < lutSize || inputs.length > MAX_PINS) {
      this.refuse(
        this.all("subblock_lut_size")[0].span,
        `A cluster of ${lutSize}-input LUTs needs ${lutSize} to ${MAX_PINS} input pins, and this has ${inputs.length}.`,
      );
    }
    const inputClasses = new Set(inputs.map((pin) => fieldOf(pin, "class:")));
    for (const pin of [...outputs, ...this.all("inpin").filter(isGlobal)]) {
      if (inputClasses.has(fieldOf(pin, "class:")))
        this.refuse(spanOfField(pin, "class:"), "This class is already one of routed input pins.");
    }
    return {
      lutSize,
      inputs: this.pins(inputs, this.flexibility("Fc_input")),
      outputs: this.pins(outputs, this.flexibility("Fc_output")),
      clocks: this.all("inpin").length - inputs.length,
    };
  }

  private pins(statements: readonly Statement[], flexibility: Flexibility): Pin[] {
    return statements.map((pin) => {
      const sides = SIDES.filter((side) => pin.rest.some(({ text }) => text === side));
      if (sides.length === 0)
        this.refuse(
          pin.span,
          `This pin is on no side. Add one or more of ${SIDES.join(", ")}.`,
          "arch-missing",
        );
      return { group: fieldOf(pin, "class:"), sides, flexibility, spare: false };
    });
  }

  private routing(): Routing {
    const numbers: number[] = [];
    const switches = this.all("switch").map((statement): Switch => {
      const number = Number(statement.value?.text);
      if (numbers.includes(number))
        this.refuse(
          statement.value ?? statement.span,
          `Switch ${number} is defined twice.`,
          "arch-repeated",
        );
      numbers.push(number);
      return {
        buffered: statement.fields.get("buffered:")?.value.text === "yes",
        resistance: fieldOf(statement, "R:"),
        inputCapacitance: fieldOf(statement, "Cin:"),
        outputCapacitance: fieldOf(statement, "Cout:"),
        delay: fieldOf(statement, "Tdel:"),
      };
    });
    const segments = this.all("segment").map((statement) => this.segment(statement, numbers));
    const total = sum(segments.map(({ share }) => share));
    if (Math.abs(total - 1) > 0.001) {
      this.refuse(
        spanOfField(this.all("segment")[0], "frequency:"),
        `The frequencies of the segments add up to ${+total.toFixed(4)}, not 1.`,
      );
    }
    const input = {
      buffered: true,
      resistance: 0,
      inputCapacitance: this.number("C_ipin_cblock"),
      outputCapacitance: 0,
      delay: this.number("T_ipin_cblock"),
    };
    const switchBox = this.text("switch_block_type") as Routing["switchBox"];
    return {
      wires: "bidirectional",
      switchBox,
      segments,
      switches: [...switches, input],
      inputSwitch: switches.length,
    };
  }

  private segment(statement: Statement, switchNumbers: readonly number[]): Segment {
    const switchAt = (label: string): number => {
      const index = switchNumbers.indexOf(fieldOf(statement, label));
      if (index < 0)
        this.refuse(
          spanOfField(statement, label),
          `No "switch" line has the number ${fieldOf(statement, label)}.`,
          "arch-bad-reference",
        );
      return index;
    };
    const length = fieldOf(statement, "length:") || "long";
    const tiles = length === "long" ? LONG_LINE_PERIOD : length;
    const switchBoxes = Math.round((tiles + 1) * fieldOf(statement, "Frac_sb:"));
    if (switchBoxes < 2 && length !== "long") {
      this.refuse(
        spanOfField(statement, "Frac_sb:"),
        `A wire needs a switch box at each end, so this must be at least ${+(2 / (tiles + 1)).toFixed(3)}.`,
      );
    }
    return {
      share: fieldOf(statement, "frequency:"),
      length,
      wireSwitch: switchAt("wire_switch:"),
      pinSwitch: switchAt("opin_switch:"),
      switchBoxes: evenlySpaced(switchBoxes, tiles + 1),
      connectionBoxes: evenlySpaced(Math.round(tiles * fieldOf(statement, "Frac_cb:")), tiles),
      resistancePerTile: fieldOf(statement, "Rmetal:"),
      capacitancePerTile: fieldOf(statement, "Cmetal:"),
    };
  }

  private delays(): LogicDelays {
    const subblocks = this.all("T_subblock");
    const luts = this.number("subblocks_per_clb");
    if (subblocks.length !== luts)
      this.refuse(
        subblocks[0].keyword,
        `Expected one "T_subblock" for each of the ${luts} LUTs, and found ${subblocks.length}.`,
      );
    const slowest = (label: string): number => {
      const odd = subblocks.find(
        (statement) => fieldOf(statement, label) !== fieldOf(subblocks[0], label),
      );
      if (odd)
        this.refuse(
          spanOfField(odd, label),
          "The LUTs of a cluster are timed alike, by the slowest of them.",
          "arch-simplified",
        );
      return largest(subblocks.map((statement) => fieldOf(statement, label)));
    };
    return {
      inputPad: this.number("T_ipad"),
      outputPad: this.number("T_opad"),
      clusterInputToLut: this.number("T_clb_ipin_to_sblk_ipin"),
      feedback: this.number("T_sblk_opin_to_sblk_ipin"),
      lutToClusterOutput: this.number("T_sblk_opin_to_clb_opin"),
      lut: slowest("T_comb:"),
      lutAndSetup: slowest("T_seq_in:"),
      clockToOutput: slowest("T_seq_out:"),
    };
  }
}

/** Flags that are set in `count` places, from the first to the last. */
function evenlySpaced(count: number, length: number): boolean[] {
  const places = range(0, count).map((nth) =>
    Math.round((nth * (length - 1)) / Math.max(1, count - 1)),
  );
  return range(0, length).map((at) => places.includes(at));
}
