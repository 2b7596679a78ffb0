/** The signals of a design's Verilog that survive synthesis, and how an editor finds them. */
import type { Position, Source } from "../../../base/source";
import { isSameFile } from "../../host/paths";
import { UNNAMED_MARK } from "./mapped-netlist";
import { codeOf } from "./staging";

export interface VerilogSignal {
  /** With the path of its instance, as in `uart.tx.bits`. */
  readonly name: string;
  /** As it is written in its module. That is unknown for a declaration in an included file. */
  readonly word: string;
  readonly module?: string;
  /** Of its declaration. */
  readonly path: string;
  readonly position: Position;
  /** Those that survive: the name of the bit, and of its net. */
  readonly bits: readonly (readonly [bit: string, net: string])[];
}

const moduleStarts = new WeakMap<Source, RegExpExecArray[]>();

export function moduleAround(source: Source, offset: number): string | undefined {
  const starts = moduleStarts.get(source) ?? [...codeOf(source).matchAll(/\bmodule\s+([\w$]+)/g)];
  moduleStarts.set(source, starts);
  return starts.findLast(({ index }) => index <= offset)?.[1];
}

/** One for each instance of the module that the word stands in. */
export function signalsCalled(
  signals: readonly VerilogSignal[],
  word: string,
  source: Source,
  offset: number,
): VerilogSignal[] {
  const module = moduleAround(source, offset);
  const named = signals.filter((signal) => signal.word === word);
  const own = named.filter(
    (signal) => signal.module === module && isSameFile(signal.path, source.path),
  );
  return own.length > 0 ? own : named.filter((signal) => signal.module === undefined);
}

/** By any of the names that a bit has in the hierarchy. */
export function netOfBit(signals: readonly VerilogSignal[], name: string): string | undefined {
  return signals.flatMap(({ bits }) => bits).find(([bit]) => bit === name)?.[1];
}

/** The signal that a net carries, or else the one that it is named after. */
export function signalOfNet(
  signals: readonly VerilogSignal[],
  net: string,
): VerilogSignal | undefined {
  const [stem] = net.split(UNNAMED_MARK);
  return (
    signals.find(({ bits }) => bits.some(([bit]) => bit === stem)) ??
    signals.find(({ bits }) => bits.some(([, own]) => own === stem))
  );
}
