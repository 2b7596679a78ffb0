/** Delay maps, timings, and the sections of a process that describe variation, for the fuzzer. */
import { readFileSync } from "node:fs";
import { parseDelays } from "../../server/src/formats/delays/delays";
import { parseTimings } from "../../server/src/formats/delays/timings";
import { Findings } from "../../server/src/formats/findings";
import { parseProcess } from "../../server/src/formats/process/process";
import type { Target } from "./fuzz";

const PLANNED = ["x1y1.lut0.ff x1y1.lut1", "x0y1.out0 x0y1.v2 x1y1.in1 x1y1.lut2.in0@3"];

export const SPATIAL_TARGETS: Target[] = [
  {
    name: "process variation",
    samples: [readFileSync("examples/spatial/graded.process.json", "utf8")],
    read: (text) => parseProcess({ path: "a.process.json", text }),
  },
  {
    name: "delay map",
    samples: [
      "# cya-delays 1\nchip,resource,ps,nominalPs,unit\n7,x3y4,412.8,400,\n7,x3y4.h7>x5y4.v7,61.2,58,\n7,x3y4.lut0,-2,,child\n",
      'Run 3\r\nLot;Wafer;Die X;Die Y;x (mm);y (mm);Class;Frequency (MHz)\r\nA;1;0;2;-1,5;3;lut;"401,2"\r\n;;;;2;3;;n/a\r\n',
    ],
    read(text) {
      const findings = new Findings({ path: "a.delays", text });
      return findings.checked(parseDelays(findings));
    },
  },
  {
    name: "timings",
    samples: [
      `# cya-plan 1\ntest,path,nominalPs,risePs,fallPs\n1,${PLANNED[0]},108,110.4,112\n2,${PLANNED[1]},240,,\n`,
      `Run 3\r\nPath;Delay (ps)\r\n${PLANNED[0]};"110,4"\r\n${PLANNED[1]};n/a\r\n`,
    ],
    read: (text) => parseTimings({ path: "a.csv", text }, PLANNED),
  },
];
