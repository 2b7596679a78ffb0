import type { LoadMilliseconds } from "../../protocol/reports";
import type { LoadSeconds } from "./costs";

/** To the femtosecond, which hides the last bits of floating point. */
export function nanoseconds(seconds: number): number {
  return Math.round(seconds * 1e15) / 1e6;
}

export function loadMilliseconds({
  conventional,
  randomAccess,
  frames,
}: LoadSeconds): LoadMilliseconds {
  const milliseconds = (seconds: number): number => Math.round(seconds * 1e9) / 1e6;
  return {
    conventional: milliseconds(conventional),
    randomAccess: milliseconds(randomAccess),
    frames: milliseconds(frames),
  };
}
