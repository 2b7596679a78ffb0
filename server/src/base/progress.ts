/**
 * Long computations call this at least every few milliseconds, with the fraction that is done.
 * The caller cancels them by throwing `Cancelled` from it.
 */
export type Progress = (fraction: number) => void;

export const UNWATCHED: Progress = () => {};

export class Cancelled extends Error {}
