import { ASSUMED_TECHNOLOGY } from "../../server/src/engine/device/device-model";
import type { Technology } from "../../server/src/engine/device/technology";
import type { Architecture, Pin } from "../../server/src/engine/fabric/architecture";

const pins = (count: number): Pin[] =>
  Array.from({ length: count }, () => ({
    group: 0,
    sides: ["top"],
    flexibility: { unit: "fraction", value: 1 },
    spare: false,
  }));

export const CLUSTER: Architecture["cluster"] = {
  lutSize: 6,
  inputs: pins(43),
  outputs: pins(12),
  clocks: 1,
};

export function technologyWith(input = [1], output = [1], pass = 1): Technology {
  const chains = { input, output };
  return {
    ...ASSUMED_TECHNOLOGY,
    switches: [{ pass, inputPin: chains, outputPin: chains, switchBox: chains }],
  };
}
