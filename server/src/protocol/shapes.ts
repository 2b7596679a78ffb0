/** What a picture is made of, in pixels. A canvas and an SVG file draw the same list. */

export type Shape =
  /** Straight pieces: x1, y1, x2, y2, and so on. */
  | {
      readonly kind: "lines";
      readonly color: string;
      readonly width: number;
      readonly dashed?: boolean;
      readonly opacity?: number;
      readonly at: readonly number[];
    }
  /** x, y, width, height, and so on. */
  | {
      readonly kind: "boxes";
      readonly color: string;
      readonly opacity?: number;
      readonly at: readonly number[];
    }
  | {
      readonly kind: "area";
      readonly color: string;
      readonly opacity: number;
      readonly at: readonly number[];
    }
  | {
      readonly kind: "text";
      readonly color: string;
      readonly size: number;
      readonly text: string;
      readonly x: number;
      readonly y: number;
      readonly align: "start" | "middle" | "end";
      readonly isUpright?: boolean;
    };
