/** The canvas, with panning and zooming. It draws only when something has changed. */
import { select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity, type ZoomTransform } from "d3-zoom";
import { Camera } from "../../server/src/picture/camera";
import { LEGEND_HEIGHT } from "../../server/src/picture/draw-scene";
import type { Box, Point } from "../../server/src/picture/shapes";
import type { Shape } from "../../server/src/protocol/shapes";
import { element } from "../page";

/** Pixels per tile, and where the origin is. */
export type Pose = readonly [scale: number, left: number, top: number];

const TEXT_ALIGNMENTS = { start: "start", middle: "center", end: "end" } as const;

export class Canvas {
  readonly element = element("canvas", {
    tabIndex: 0,
    role: "application",
    ariaLabel:
      "The fabric. Arrows pan, plus and minus zoom, F fits, Enter picks what is in the middle.",
  });
  /** Until the user moves it, the picture keeps fitting this as the window changes. */
  private fitted?: [box: Box, leastScale: number];
  private transform: ZoomTransform = zoomIdentity;
  private isScheduled = false;
  private readonly zoom = zoom<HTMLCanvasElement, unknown>()
    .scaleExtent([0.5, 20_000])
    .clickDistance(4);

  constructor(
    private readonly shapesFor: (camera: Camera) => readonly Shape[],
    onMoved: () => void,
  ) {
    this.zoom.on("zoom", ({ transform }: D3ZoomEvent<HTMLCanvasElement, unknown>) => {
      this.transform = transform;
      this.fitted = undefined;
      this.redraw();
    });
    select(this.element).call(this.zoom.on("end", onMoved)).on("dblclick.zoom", null);
    new ResizeObserver(() => (this.fitted ? this.fit(...this.fitted) : this.redraw())).observe(
      this.element,
    );
  }

  get camera(): Camera {
    const { k, x, y } = this.transform;
    return new Camera(this.element.clientWidth, this.element.clientHeight, k, x, y);
  }

  /** Of what the legend leaves free, which is where `fit` centres. */
  get middle(): Point {
    return [this.element.clientWidth / 2, (this.element.clientHeight - LEGEND_HEIGHT) / 2];
  }

  /** Nothing while the picture is simply fitted. */
  get pose(): Pose | undefined {
    return this.fitted ? undefined : [this.transform.k, this.transform.x, this.transform.y];
  }

  moveTo([scale, left, top]: Pose): void {
    this.zoom.transform(select(this.element), zoomIdentity.translate(left, top).scale(scale));
  }

  fit(box: Box, leastScale = 0): void {
    const { scale, left, top } = Camera.fitting(
      box,
      Math.max(1, this.element.clientWidth),
      Math.max(1, this.element.clientHeight - LEGEND_HEIGHT),
      leastScale,
    );
    this.moveTo([scale, left, top]);
    this.fitted = [box, leastScale];
  }

  /** Moves only if some of the box is out of sight. */
  bringIntoView(box: Box): void {
    const { camera } = this;
    const [left, top, width, height] = camera.box(box);
    if (
      left < 0 ||
      top < 0 ||
      left + width > camera.width ||
      top + height > camera.height - LEGEND_HEIGHT
    )
      this.fit(box);
  }

  zoomBy(factor: number): void {
    this.zoom.scaleBy(select(this.element), factor, [...this.middle]);
  }

  panBy(right: number, down: number): void {
    this.zoom.translateBy(
      select(this.element),
      -right / this.transform.k,
      -down / this.transform.k,
    );
  }

  redraw(): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    requestAnimationFrame(() => {
      this.isScheduled = false;
      this.paint();
    });
  }

  private paint(): void {
    const { element: canvas, camera } = this;
    const [width, height] = [camera.width, camera.height].map((size) =>
      Math.round(size * devicePixelRatio),
    );
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    const context = canvas.getContext("2d");
    if (!context) return;
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, camera.width, camera.height);
    for (const shape of this.shapesFor(camera)) paintShape(context, shape);
  }
}

function paintShape(context: CanvasRenderingContext2D, shape: Shape): void {
  context.fillStyle = context.strokeStyle = shape.color;
  context.globalAlpha = shape.kind === "text" ? 1 : (shape.opacity ?? 1);
  if (shape.kind === "text") {
    context.font = `${shape.size}px sans-serif`;
    context.textAlign = TEXT_ALIGNMENTS[shape.align];
    context.textBaseline = "middle";
    if (!shape.isUpright) return context.fillText(shape.text, shape.x, shape.y);
    context.save();
    context.translate(shape.x, shape.y);
    context.rotate(-Math.PI / 2);
    context.fillText(shape.text, 0, 0);
    context.restore();
  } else if (shape.kind === "boxes") {
    const { at } = shape;
    for (let first = 0; first < at.length; first += 4)
      context.fillRect(at[first], at[first + 1], at[first + 2], at[first + 3]);
  } else if (shape.kind === "lines") {
    const { at } = shape;
    context.lineWidth = shape.width;
    context.lineCap = shape.dashed || shape.width < 2 ? "butt" : "square";
    context.setLineDash(shape.dashed ? [5, 4] : []);
    // One long path would have the browser work out how thousands of its pieces overlap.
    for (let first = 0; first < at.length; first += 4) {
      context.beginPath();
      context.moveTo(at[first], at[first + 1]);
      context.lineTo(at[first + 2], at[first + 3]);
      context.stroke();
    }
  }
}
