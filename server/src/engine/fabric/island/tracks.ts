import type { Routing, Segment } from "../architecture";

export interface Track {
  readonly segment: Segment;
  /** Shifts where its wires start. */
  readonly stagger: number;
}

/** Single-driver tracks come in pairs: an even one that runs up or right, and an odd one back. */
export function trackStep(routing: Routing): number {
  return routing.wires === "singleDriver" ? 2 : 1;
}

/**
 * Gives each track its segment type and stagger.
 *
 * Invariant: a track does not depend on how many follow it, so adding tracks leaves the others as
 * they were. Types take turns by the Sainte-Laguë rule, and each type cycles through its staggers.
 */
export function planTracks(routing: Routing, count: number): Track[] {
  const { segments } = routing;
  const given = segments.map(() => 0);
  const claim = (type: number): number => segments[type].share / (2 * given[type] + 1);
  const tracks: Track[] = [];
  while (tracks.length < count) {
    const type = segments.reduce(
      (best, _, other) => (claim(other) > claim(best) ? other : best),
      0,
    );
    const track = { segment: segments[type], stagger: given[type]++ };
    for (let copy = 0; copy < trackStep(routing); copy++) tracks.push(track);
  }
  return tracks;
}

/** As `planTracks`, for the horizontal and then the vertical channels, each with its own types. */
export function planAxes(routing: Routing, count: number): Track[][] {
  return ["horizontal", "vertical"].map((along) => {
    const segments = routing.segments.filter(({ axis = along }) => axis === along);
    return planTracks({ ...routing, segments }, count);
  });
}

/** The segment types, by index, that a channel of this width is too narrow to hold. */
export function starvedSegments(routing: Routing, width: number): number[] {
  const [horizontal, vertical] = planAxes(routing, width).map(
    (tracks) => new Set(tracks.map(({ segment }) => segment)),
  );
  const isHeld = (segment: Segment): boolean =>
    (segment.axis === "vertical" || horizontal.has(segment)) &&
    (segment.axis === "horizontal" || vertical.has(segment));
  return routing.segments.flatMap((segment, type) =>
    segment.share > 0 && !isHeld(segment) ? [type] : [],
  );
}
