/** The inside of a block, which covers the die while it is open. */
import { blockPicture } from "../../server/src/picture/block-picture";
import type { Palette } from "../../server/src/picture/palette";
import type { BlockDiagram } from "../../server/src/protocol/block-diagram";
import { button, element, pictureElement } from "../page";

/** Any smaller, and the names of pins could not be read. */
const LEAST_FITTED_SCALE = 0.8;

export class BlockPane {
  diagram?: BlockDiagram;

  private readonly sheet = element("div", { className: "sheet", tabIndex: 0 });
  readonly element = element("div", { className: "inside", hidden: true }, this.sheet);
  private width = 0;
  /** Until the user zooms, the picture fits the width of the pane. */
  private scale?: number;

  constructor(onNet: (name: string) => void, onClose: () => void) {
    this.element.prepend(button("Back to the die", "Close the block (Escape)", onClose));
    this.sheet.onclick = ({ target }) => {
      if (target instanceof SVGRectElement) onNet(target.textContent);
    };
  }

  show(palette: Palette, selected: readonly string[]): void {
    this.element.hidden = !this.diagram;
    if (!this.diagram) return this.sheet.replaceChildren();
    const picture = blockPicture(this.diagram, selected);
    this.width = picture.width;
    this.sheet.replaceChildren(pictureElement(picture, palette));
    this.resize();
  }

  zoomBy(factor: number): void {
    const shown = (this.sheet.querySelector("svg")?.clientWidth ?? this.width) / this.width;
    this.scale = Math.min(8, Math.max(0.1, shown * factor));
    this.resize();
  }

  fit(): void {
    this.scale = undefined;
    this.resize();
  }

  private resize(): void {
    const { width, scale } = this;
    this.sheet
      .querySelector("svg")
      ?.style.setProperty(
        "width",
        scale
          ? `${scale * width}px`
          : `clamp(${LEAST_FITTED_SCALE * width}px, 100%, ${1.4 * width}px)`,
      );
  }
}
