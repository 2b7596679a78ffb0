/** What a user should hear of a run of Yosys. */
import { count } from "../../../base/wording";
import { quoted } from "../../../formats/suggest";
import { modulesIn } from "./yosys-json";

export interface YosysFinding {
  readonly isError: boolean;
  readonly message: string;
  readonly src?: string;
}

const LOG_ENTRY = /^(?:(\S+?):? )?(ERROR|Warning): (.*(?:\n[ \t].*)*)/gm;
/** These say nothing that the user could act on. */
const ROUTINE =
  /^(Replacing memory|Yosys has only limited support for tri-state|Async reset value|Ignoring call to system|System task)/;
/** A larger memory is worth a warning if it is made of flip-flops. */
const SMALL_MEMORY_BITS = 1024;

export function findingsInLog(log: string): YosysFinding[] {
  return Array.from(
    log.replaceAll("\r", "").matchAll(LOG_ENTRY),
    ([, place = "", level, message]) => ({
      // Yosys would go on with one of the drivers.
      isError: level === "ERROR" || /^multiple conflicting drivers/.test(message),
      message,
      src: `${place} ${message}`,
    }),
  ).filter(({ message }) => !ROUTINE.test(message));
}

export function latchFindings(json: string): YosysFinding[] {
  return modulesIn(json).flatMap(([, { cells, netnames }]) =>
    Object.values(cells).map(({ connections, attributes }) => {
      const [name] = Object.entries(netnames).find(([, { bits }]) =>
        bits.includes(connections.Q[0]),
      ) ?? ["A signal"];
      const message = `${quoted(name)} is not assigned on every branch, and the fabric has no latch to hold it. As in VTR, it takes any value on those branches.`;
      return { isError: false, message, src: attributes?.src };
    }),
  );
}

export function softMemoryFindings(json: string, hasHardMemories: boolean): YosysFinding[] {
  const why = hasHardMemories
    ? "A hard memory has one clock, at most two ports, a register on what it reads, and no initial contents."
    : "The architecture has no memories.";
  return modulesIn(json).flatMap(([, { cells }]) =>
    Object.entries(cells).flatMap(([name, { parameters = {}, attributes }]) => {
      const [words, width, writers] = ["SIZE", "WIDTH", "WR_PORTS"].map((key) =>
        parseInt(parameters[key], 2),
      );
      const message = `The memory ${quoted(name)} is made of ${count(words * width, "flip-flop")}. ${why}`;
      return writers > 0 && words * width > SMALL_MEMORY_BITS
        ? { isError: false, message, src: attributes?.src }
        : [];
    }),
  );
}
