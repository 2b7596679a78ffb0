/**
 * What to do about a netlist that cannot be taken as it is.
 *
 * Invariant: each command keeps the circuit, with its clocks, edges and initial values, and a test
 * runs it. ABC forgets clocks and edges, so it is named only where there are none to forget.
 */
import type { Model, Subcircuit } from "../../formats/blif/syntax";

const TO_LUTS = "synth -flatten; async2sync; dffunmap; abc -lut 4; opt_clean";
const SYNTHESISE = `Before write_blif, run: "${TO_LUTS}".`;

/** By the folder in which Yosys describes them. Xilinx and Lattice both have a LUT4, with other ports. */
const VENDOR_CELLS = [
  { folder: "ice40", family: "iCE40", cells: /^SB_/ },
  { folder: "ecp5", family: "ECP5", cells: /^(TRELLIS_|CCU2C$|PFUMX$|L6MUX21$|LUT[24] Z$)/ },
  {
    folder: "xilinx",
    family: "Xilinx",
    cells: /^(LUT[1-6] O|FD[RSCP]E|MUXF[78]|CARRY4|[IO]BUF|BUFG)$/,
  },
];

const IMPLICIT_CONSTANTS = new Set(["$true", "$false", "$undef"]);

export function remapAdvice(models: readonly Model[], lutSize: number): string {
  if (suitsAbc(models) && models.every(({ subcircuits }) => subcircuits.length === 0))
    return `Remap it: berkeley-abc -c "read in.blif; strash; if -K ${lutSize}; write out.blif"`;
  const first = models.some(({ clocks }) => clocks.length > 0)
    ? 'List the nets of ".clock" under ".inputs" instead, and remap it'
    : "Remap it";
  return `${first}: yosys -p "read_blif -sop in.blif; hierarchy -auto-top; flatten; techmap; abc -lut ${lutSize}; opt_clean; write_blif out.blif"`;
}

/** Whether every flip-flop takes the rising edge of the one implicit clock, in plain BLIF. */
function suitsAbc(models: readonly Model[]): boolean {
  return models.every(
    ({ latches, clocks, isExtended }) =>
      !isExtended &&
      clocks.length <= 1 &&
      latches.every(({ clock, edge }) => edge === "rising" && clock?.text === clocks.at(0)?.text),
  );
}

/** For a cell that belongs to Yosys or to a vendor. */
export function cellAdvice(cell: Subcircuit): string | undefined {
  const name = cell.model.text;
  if (/^\$.*(dlatch|_SR_|sr$)/i.test(name))
    return "It is a level-sensitive latch of Yosys, and the fabric has only edge-triggered flip-flops.";
  if (name.startsWith("$")) return `It is a cell of Yosys. ${SYNTHESISE}`;

  const isLut = /LUT\d$/.test(name);
  const output = cell.bindings.find(({ port }) => /^[OZ]$/.test(port.text))?.port.text;
  const vendor = VENDOR_CELLS.find(({ cells }) => cells.test(isLut ? `${name} ${output}` : name));
  if (!vendor) return undefined;
  const what = `It is a cell of the ${vendor.family} family`;
  return isLut && !cell.hasParameters
    ? `${what}, and the file lacks its truth table. Synthesise the source again, for no vendor. ${SYNTHESISE}`
    : `${what}. Map it to plain LUTs: yosys -p "read_blif in.blif; hierarchy -auto-top; read_verilog -defer +/${vendor.folder}/cells_sim.v; ${TO_LUTS}; write_blif out.blif"`;
}

export function gateAdvice(models: readonly Model[]): string {
  const liberty = `Map it to LUTs: yosys -p "read_blif in.blif; hierarchy -auto-top; read_liberty cells.lib; ${TO_LUTS}; write_blif out.blif"`;
  return suitsAbc(models)
    ? `${liberty}, or: berkeley-abc -c "read_library cells.genlib; read in.blif; strash; if -K 4; write out.blif"`
    : liberty;
}

export const MODEL_ADVICE = `If it is a hard block, name the architecture that declares it with --arch. If it is a module of the design, flatten that. ${SYNTHESISE}`;

export function undrivenAdvice(net: string): string | undefined {
  return IMPLICIT_CONSTANTS.has(net)
    ? "It is a constant of Yosys, whose definition is missing. Run write_blif without -impltf."
    : undefined;
}
