import { DeviceModel, noShifts, type SwitchRole } from "../device/device-model";
import type { Technology } from "../device/technology";
import { USUAL_FAN_IN, wirePerTile } from "../device/tile";
import type { Architecture, LogicDelays, Routing, Switch } from "./architecture";

/** An architecture fixes no channel width, so its wires are timed with a usual number of taps. */
const USUAL_FAN_OUT = 16;
const USUAL_LONG_WIRE = 16;
const PIN_BUFFER = [1, 1];

/**
 * Fills in the wires, switches and logic delays from the transistors, without variation and at the
 * nominal supply. Throws a `RangeError` where `technologyProblem` finds one.
 *
 * A switch that serves in several roles is copied, since each role has its own sizes and load.
 */
export function withDerivedDelays(
  architecture: Architecture,
  technology: Technology,
): Architecture {
  const model = new DeviceModel({ technology, cluster: architecture.cluster }, { sigma: 0 });
  const metal = wirePerTile(technology, architecture.cluster);
  const routing = {
    ...architecture.routing,
    segments: architecture.routing.segments.map((segment) => ({ ...segment, ...metal })),
  };
  const switches = [...routing.switches];
  const sizes = [...technology.switches];
  const taken = new Set<number>();
  const slots = new Map<string, number>();
  const derive = (index: number, role: SwitchRole): number => {
    const key = `${index} ${role}`;
    const slot = slots.get(key) ?? (taken.has(index) ? switches.length : index);
    taken.add(index);
    slots.set(key, slot);
    sizes[slot] = technology.switches[index];
    switches[slot] = derivedSwitch(model, routing, index, role);
    return slot;
  };
  const segments = routing.segments.map((segment) => ({
    ...segment,
    wireSwitch: derive(segment.wireSwitch, "switchBox"),
    pinSwitch: derive(segment.pinSwitch, "outputPin"),
  }));
  const inputSwitch = derive(routing.inputSwitch, "inputPin");
  return {
    ...architecture,
    routing: { ...routing, segments, switches, inputSwitch },
    delays: logicDelays(model),
    technology: { ...technology, switches: sizes },
  };
}

/** The tangent to the model's delay against load, at the load that the switch usually drives. */
function derivedSwitch(
  model: DeviceModel,
  routing: Routing,
  index: number,
  role: SwitchRole,
): Switch {
  const circuit = model.switchAt(index, role);
  const { inputCapacitance, outputCapacitance } = circuit;
  const delayAt = (load: number): number => {
    const around = { fanIn: USUAL_FAN_IN, idle: circuit.meanIdle(USUAL_FAN_IN, 0), load };
    return circuit.delay(
      role === "inputPin" ? around : circuit.onWire(around),
      noShifts(circuit.transistors),
    );
  };
  const common = { buffered: true, inputCapacitance, outputCapacitance };
  // The load behind an input pin is not in the routing graph, so it goes into the delay.
  if (role === "inputPin")
    return { ...common, resistance: 0, delay: delayAt(model.cluster.localLoad) };
  const load = meanWireCapacitance(routing) + USUAL_FAN_OUT * inputCapacitance;
  const resistance = (delayAt(1.25 * load) - delayAt(0.75 * load)) / (0.5 * load);
  return { ...common, resistance, delay: delayAt(load) - resistance * (load + outputCapacitance) };
}

function meanWireCapacitance({ segments }: Routing): number {
  return segments.reduce(
    (sum, { share, length, capacitancePerTile }) =>
      sum + share * capacitancePerTile * (length === "long" ? USUAL_LONG_WIRE : length),
    0,
  );
}

function logicDelays(model: DeviceModel): LogicDelays {
  const { cluster, inverters } = model;
  const shifts = noShifts(cluster.elementTransistors);
  const crossbar = cluster.crossbarDelay(shifts);
  const lut = cluster.lutDelay(shifts);
  const output = cluster.outputDelay(shifts);
  const pin = inverters.bufferDelay(
    PIN_BUFFER,
    USUAL_FAN_OUT * model.switchAt(0, "outputPin").inputCapacitance,
    shifts,
  );
  return {
    inputPad: pin,
    outputPad: pin,
    clusterInputToLut: crossbar,
    feedback: output + crossbar,
    lutToClusterOutput: output + pin,
    lut,
    lutAndSetup: lut + cluster.setupDelay(shifts),
    clockToOutput: cluster.clockToOutputDelay(shifts),
  };
}
