/** The eight ways of laying a design on a die, as tables and the viewer name them. Turns are clockwise. */
export const ORIENTATION_TITLES = {
  upright: "upright",
  rotate90: "turned by 90°",
  rotate180: "turned by 180°",
  rotate270: "turned by 270°",
  mirrorX: "mirrored left to right",
  mirrorY: "mirrored top to bottom",
  transpose: "mirrored in the rising diagonal",
  antiTranspose: "mirrored in the falling diagonal",
} as const;

export type Orientation = keyof typeof ORIENTATION_TITLES;

export const ORIENTATIONS = Object.keys(ORIENTATION_TITLES) as Orientation[];
