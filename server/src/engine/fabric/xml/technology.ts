/** The dissertation's description of transistors and metal, in SI units. */
import { INVERTER } from "../../../formats/arch-xml/vpr5";
import type { XmlElement } from "../../../formats/xml/element";
import type { InverterChains, SwitchSizes, Technology, Transistor } from "../../device/technology";
import type { Routing } from "../architecture";

const NANOMETRES_PER_METRE = 1e9;
const MICROOHM_CENTIMETRE = 1e-8;
const PICOFARAD_PER_CENTIMETRE = 1e-10;

export function readTechnology(root: XmlElement, routing: Routing): Technology {
  const device = root.get("device");
  const [tech, wire] = [device.get("tech"), device.get("wire")];
  const sizes = root.get("switchlist").children.map(readSizes);
  return {
    featureSize: tech.number("tech") / NANOMETRES_PER_METRE,
    supply: tech.number("vdd"),
    thresholdSigma: tech.number("vth_sigma"),
    pToNRatio: tech.number("p_to_n_ratio"),
    nmos: readTransistor(device.get("nmos")),
    pmos: readTransistor(device.get("pmos")),
    wire: {
      resistivity: wire.number("resistivity") * MICROOHM_CENTIMETRE,
      capacitancePerLength: wire.number("cap_per_length") * PICOFARAD_PER_CENTIMETRE,
      halfPitch: wire.number("half_pitch") / NANOMETRES_PER_METRE,
      aspectRatio: wire.number("aspect_ratio"),
    },
    // The dialect lists no switch for input pins, so those take the sizes of the first wire's.
    switches: [...sizes, sizes[routing.segments[0].wireSwitch]],
  };
}

function readTransistor(element: XmlElement): Transistor {
  return {
    drainCapacitance: element.number("cdrain"),
    gateCapacitance: element.number("cgate"),
    sourceCapacitance: element.number("csource"),
    threshold: element.number("vth0"),
  };
}

/** A size that is not given is the smallest. */
function readSizes(element: XmlElement): SwitchSizes {
  const chain = (name: string): number[] => element.text(name)?.match(INVERTER)?.map(Number) ?? [1];
  const chains = (prefix: string): InverterChains => ({
    input: chain(`${prefix}_input_inverter_sizes`),
    output: chain(`${prefix}_output_inverter_sizes`),
  });
  return {
    pass: element.number("mux_trans_size") || 1,
    inputPin: chains("cin"),
    outputPin: chains("cout"),
    switchBox: chains("sbox"),
  };
}
