/** Hues are Okabe and Ito's and ramps vary in lightness, so both stay apart for colour-blind eyes. */
export interface Palette {
  readonly background: string;
  readonly text: string;
  readonly faintText: string;
  readonly cluster: string;
  readonly vacant: string;
  readonly lut: string;
  readonly track: string;
  readonly reserved: string;
  readonly used: string;
  readonly selected: string;
  readonly alternative: string;
  readonly defect: string;
  readonly repair: string;
  /** By type of tile: logic, pads, and then hard blocks. */
  readonly blocks: readonly string[];
  /** From calm to alarming. */
  readonly ramp: readonly string[];
  readonly series: readonly string[];
}

export const LIGHT: Palette = {
  background: "#ffffff",
  text: "#1f2328",
  faintText: "#656d76",
  cluster: "#c6d0dc",
  vacant: "#f0f2f5",
  lut: "#ffffff",
  track: "#d5d9de",
  reserved: "#e9b8d3",
  used: "#4a90c2",
  selected: "#003f88",
  alternative: "#e69f00",
  defect: "#d53e00",
  repair: "#009e73",
  blocks: ["#8fb0d6", "#b9b3a6", "#7fc2a5", "#c79ad9", "#e2c275", "#e0a39a", "#8fcad6", "#b5c47f"],
  ramp: ["#d6e6f2", "#a6cbe3", "#74a9cf", "#8c80bd", "#88419d", "#4d004b"],
  series: [
    "#7a7a7a",
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#d55e00",
    "#56b4e9",
    "#000000",
    "#882255",
    "#999933",
    "#332288",
    "#44aa99",
    "#a6761d",
    "#aa4499",
  ],
};

export const DARK: Palette = {
  background: "#1f1f1f",
  text: "#e6e6e6",
  faintText: "#9d9d9d",
  cluster: "#46505c",
  vacant: "#292b2e",
  lut: "#22272e",
  track: "#3c4046",
  reserved: "#6e4560",
  used: "#4a90c2",
  selected: "#a5dcff",
  alternative: "#f5b82e",
  defect: "#ff6a3d",
  repair: "#2fd6a3",
  blocks: ["#4d6f99", "#756f61", "#3a8568", "#855c9e", "#8f7733", "#955a52", "#3c7f8c", "#6d7b3a"],
  ramp: ["#2c3d5c", "#31688e", "#26908c", "#44bf70", "#a5db36", "#fde725"],
  series: [
    "#a0a0a0",
    "#56b4e9",
    "#e69f00",
    "#2fd6a3",
    "#cc79a7",
    "#ff6a3d",
    "#f0e442",
    "#ffffff",
    "#ee8899",
    "#bbcc33",
    "#9988ff",
    "#99ddff",
    "#c49a6c",
    "#dd77ee",
  ],
};

export const HIGH_CONTRAST_DARK: Palette = {
  ...DARK,
  background: "#000000",
  text: "#ffffff",
  faintText: "#ffffff",
  cluster: "#6b7684",
  track: "#5c6169",
  reserved: "#a8679a",
  used: "#56b4e9",
  selected: "#ffffff",
};

export const HIGH_CONTRAST_LIGHT: Palette = {
  ...LIGHT,
  text: "#000000",
  faintText: "#000000",
  cluster: "#9aa8b8",
  track: "#a8adb4",
  reserved: "#cc79a7",
  used: "#0072b2",
  selected: "#000000",
};

/** Hard blocks share their colours out among them, and never take those of logic and pads. */
export function blockColor({ blocks }: Palette, hue: number): string {
  return blocks[hue < 2 ? hue : 2 + ((hue - 2) % (blocks.length - 2))];
}

export function rampColor({ ramp }: Palette, level: number): string {
  return ramp[Math.min(ramp.length - 1, Math.floor(level * ramp.length))];
}

/** Holds the names of colours, for a picture that is made before its theme is known. */
export const THEMED = Object.fromEntries(
  Object.entries(LIGHT).map(([name, color]) => [
    name,
    Array.isArray(color) ? color.map((_, at) => `@${name}.${at}`) : `@${name}`,
  ]),
) as unknown as Palette;

/** A colour of `THEMED` as a real palette has it. Any other stays as it is. */
export function colorIn(palette: Palette, color: string): string {
  if (!color.startsWith("@")) return color;
  const [name, at = 0] = color.slice(1).split(".");
  return [palette[name as keyof Palette]].flat()[Number(at)];
}
