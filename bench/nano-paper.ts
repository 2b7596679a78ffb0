/** Published figures that the benchmark and the corpus tests compare with. */

export const FAILURES = [1e-5, 1e-10, 1e-15];

/** Table 2 of He and Jacome: latencies at those failures, of the two kernels that we have too. */
export const TABLE_2_LATENCIES = { arf: [22, 26, 30], ewf: [34, 38, 44] };

/** Table III of Datta et al.: the grid's side, and diodes plus switches. */
export const TABLE_III: Record<string, readonly [grid: number, devices: number]> = {
  C17: [10, 31 + 37],
  majority: [10, 49 + 53],
  cm138a: [10, 80 + 82],
  z4ml: [15, 192 + 235],
  decod: [60, 638 + 636],
  sqrt8ml: [60, 6943 + 7511],
  count: [50, 4304 + 4328],
  C432: [50, 5089 + 6092],
  "9sym": [100, 20792 + 20973],
  C880: [100, 23834 + 24002],
  C1908: [100, 26978 + 28662],
  example2: [100, 66069 + 60222],
  apex1: [200, 190950 + 188061],
  C6288: [250, 208163 + 211614],
  cordic: [300, 500695 + 510288],
  tseng: [300, 570753 + 452496],
  ex5p: [200, 371938 + 334777],
  apex4: [200, 375892 + 396514],
  misex3: [250, 1957194 + 1368838],
  alu4: [300, 1799041 + 1847219],
  apex2: [300, 3419311 + 2164693],
};

const LARGE_CIRCUITS = ["tseng", "ex5p", "apex4", "misex3", "alu4", "apex2"];

/** Within the folder of benchmark data. */
export function circuitFile(name: string): string {
  return `${LARGE_CIRCUITS.includes(name) ? "mcnc-k4" : "mcnc-small"}/${name}.blif`;
}
