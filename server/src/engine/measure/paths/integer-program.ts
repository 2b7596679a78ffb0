/** Equations 5 to 11 of Ahmed and others, for HiGHS. Only this file loads the solver. */
import loadHighs from "highs";
import { range } from "../../../base/arrays";
import { InputClaims, type PathAssignment, type SelectionProblem } from "./test-rules";

let solver: ReturnType<typeof loadHighs> | undefined;

const pathVariable = (path: number, nth: number): string => `p${path}_${nth}`;

/** It is bounded by branch nodes and not by time, so its answer repeats. */
export async function solveSelection(
  problem: SelectionProblem,
  nodeLimit: number,
): Promise<{ assignment: PathAssignment; isProven: boolean }> {
  const { weights, configurations } = problem;
  const important = range(0, weights.length).filter((path) => weights[path] > 0);
  const highs = await (solver ??= loadHighs());
  const { Status, Columns } = highs.solve(programText(problem, important), {
    output_flag: false,
    mip_max_nodes: nodeLimit,
    mip_rel_gap: 0,
    // Weights are whole numbers.
    mip_abs_gap: 0.99,
  });
  const isChosen = (path: number, nth: number): boolean => {
    const column = Columns[pathVariable(path, nth)];
    return "Primal" in column && column.Primal > 0.999;
  };
  return {
    assignment: range(0, configurations).map((nth) =>
      important.filter((one) => isChosen(one, nth)),
    ),
    isProven: Status === "Optimal",
  };
}

/** In CPLEX's LP format. An input that is the only one of its LUT in play needs no variable. */
function programText(problem: SelectionProblem, important: readonly number[]): string {
  const { rules, paths, weights, configurations } = problem;
  const { from, to, lutSize, nodes } = rules.network;
  const inPlay = new InputClaims(
    rules,
    important.map((path) => paths[path]),
  );
  const inputs = range(0, nodes).map((node) => inPlay.testedInto(node));
  const isContested = (arc: number): boolean => inPlay.users[arc] > 0 && inputs[to[arc]].length > 1;
  const rows: string[] = [];
  const binaries = new Set<string>();
  const binary = (name: string): string => (binaries.add(name), name);
  const all = range(0, configurations);

  for (const path of important)
    rows.push(`${all.map((nth) => binary(pathVariable(path, nth))).join(" + ")} <= 1`);
  for (const nth of all) {
    const claim = (arc: number): string => binary(`l${arc}_${nth}`);
    for (const path of important) {
      const own = pathVariable(path, nth);
      for (const arc of paths[path].filter(isContested)) rows.push(`${own} - ${claim(arc)} <= 0`);
      for (const arc of rules.shortcutsOf(paths[path]).filter(isContested))
        rows.push(`${own} + ${claim(arc)} <= 1`);
    }
    for (const node of range(0, nodes)) {
      if (inputs[node].length < Math.max(1, lutSize - 1)) continue;
      const fix = binary(`f${node}_${nth}`);
      // The one input of a LUT is claimed whenever its output is.
      rows.push(
        inputs[node].length === 1
          ? `${fix} <= 0`
          : `${inputs[node].map(claim).join(" + ")} + ${fix} <= ${lutSize - 1}`,
      );
    }
    for (const arc of range(0, from.length).filter(isContested)) {
      const fix = `f${from[arc]}_${nth}`;
      for (const side of binaries.has(fix) ? inputs[to[arc]] : [])
        if (side !== arc) rows.push(`${claim(arc)} + ${claim(side)} - ${fix} <= 1`);
    }
  }
  const gains = important.flatMap((path) =>
    all.map((nth) => `+ ${weights[path]} ${pathVariable(path, nth)}`),
  );
  return ["Maximize", ...gains, "Subject To", ...rows, "Binary", ...binaries, "End"].join("\n");
}
