/** The viewer's page: its toolbar, pointer and keys. */
import { type LayerName, LAYERS } from "../../server/src/picture/layers";
import { type OverlayName, OVERLAYS } from "../../server/src/picture/overlays";
import type { Point } from "../../server/src/picture/shapes";
import type { FromViewer, ToViewer } from "../../server/src/protocol/messages";
import type { ChipChoice } from "../../server/src/protocol/scene";
import { button, element, onThemeChange } from "../page";
import { ChipFields, keysMenu, labelled, menu, SizeFields } from "./menus";
import { type Saved, Viewer } from "./viewer";
import "./viewer.css";

const PAN_PIXELS = 80;
const ZOOM_STEP = 1.5;
const NAMES_OFFERED = 50;

const vscode = acquireVsCodeApi<Saved>();
const post = (message: FromViewer): void => vscode.postMessage(message);
const viewer = new Viewer(vscode.getState() ?? { overlay: "occupancy", nets: [] }, post, (saved) =>
  vscode.setState(saved),
);
const { canvas } = viewer;

const names = element("datalist", { id: "names" });
const search = element("input", {
  type: "search",
  placeholder: "Net, tile or wire",
  ariaLabel: "Search by name (/)",
});
search.setAttribute("list", names.id);
search.oninput = () => {
  search.setCustomValidity("");
  const matches =
    viewer.sceneIndex?.design?.nets.filter((net) =>
      net.toLowerCase().includes(search.value.toLowerCase()),
    ) ?? [];
  names.replaceChildren(
    ...matches.slice(0, NAMES_OFFERED).map((value) => element("option", { value })),
  );
};
search.onkeydown = ({ key, shiftKey }) => {
  if (key !== "Enter" || search.value.trim() === "") return;
  if (viewer.search(search.value.trim(), shiftKey)) return canvas.element.focus();
  search.setCustomValidity("No net, tile or resource has this name.");
  search.reportValidity();
};

const overlay = element(
  "select",
  { ariaLabel: "Overlay" },
  ...Object.entries(OVERLAYS).map(([value, title]) => element("option", { value }, title)),
);
overlay.onchange = () => viewer.setOverlay(overlay.value as OverlayName);

const chip = element("input", {
  type: "number",
  min: "0",
  placeholder: "Chip",
  ariaLabel: "Chip number",
});
/** What has been asked for. The viewer's own choice lags until the chip is loaded. */
let asked: ChipChoice | undefined;
let playsOnceLoaded = false;
function loadChip(change: ChipChoice | null): void {
  asked = change
    ? { chip: 0, ...(asked ?? viewer.saved.choice), failingAfter: undefined, ...change }
    : undefined;
  post({ type: "loadChip", choice: asked ?? null });
}
chip.onchange = () =>
  loadChip(chip.value === "" ? null : { defectsUri: undefined, chip: Number(chip.value) });
chip.onkeydown = (event) => {
  if (event.key !== " " || chip.value === "") return;
  event.preventDefault();
  playsOnceLoaded = Number(chip.value) !== viewer.chip?.chip;
  // Leaving the field loads the chip.
  canvas.element.focus();
  if (!playsOnceLoaded) viewer.togglePlay();
};
const chipFields = new ChipFields(loadChip, () =>
  loadChip({ defectsUri: undefined, failingAfter: viewer.chip?.chip ?? -1 }),
);
const sizeFields = new SizeFields(viewer.saved.size ?? {}, (size) => viewer.resize(size));
const layerBoxes = (Object.keys(LAYERS) as LayerName[]).map((name) => {
  const box = element("input", {
    type: "checkbox",
    onchange: () => viewer.setLayer(name, box.checked),
  });
  return { name, box };
});
const zoomBy = (factor: number): void =>
  (viewer.inside.diagram ? viewer.inside : canvas).zoomBy(factor);
const fit = (): void => (viewer.inside.diagram ? viewer.inside : viewer).fit();
const isBreaking = (): boolean => breaker.ariaPressed === "true";
const breaker = button("Break", "Click a resource to break or mend it (B, or Alt+click)", () => {
  breaker.ariaPressed = String(!isBreaking());
  canvas.element.classList.toggle("breaking", isBreaking());
});
breaker.ariaPressed = "false";

const group = (...children: HTMLElement[]): HTMLElement =>
  element("div", { className: "group" }, ...children);
const designTools = [overlay, chip, breaker, chipFields.element];
const notice = element("div", { className: "notice", role: "status", hidden: true });
const tooltip = element("div", { className: "tooltip", role: "status", hidden: true });
document.body.append(
  element(
    "div",
    { className: "toolbar", role: "toolbar" },
    search,
    names,
    ...designTools,
    sizeFields.element,
    menu(
      "View",
      ...layerBoxes.map(({ name, box }) => labelled(LAYERS[name], box)),
      group(
        button("SVG", "Export as SVG", () => viewer.exportPicture("svg")),
        button("PNG", "Export the die as PNG", () => viewer.exportPicture("png")),
      ),
    ),
    keysMenu(),
  ),
  notice,
  element(
    "main",
    {},
    element(
      "div",
      { className: "stage" },
      canvas.element,
      viewer.inside.element,
      element(
        "div",
        { className: "group zoom" },
        button("−", "Zoom out (-)", () => zoomBy(1 / ZOOM_STEP)),
        button("+", "Zoom in (+)", () => zoomBy(ZOOM_STEP)),
        button("Fit", "Fit the picture to the window (F)", fit),
      ),
      tooltip,
    ),
    viewer.panel,
  ),
);

function describe(pixel: Point): void {
  const { width, height } = canvas.camera;
  tooltip.textContent = viewer.pickAt(pixel)?.label ?? "";
  tooltip.hidden = tooltip.textContent === "";
  tooltip.style.left = `${Math.max(0, Math.min(pixel[0] + 12, width - tooltip.offsetWidth - 4))}px`;
  tooltip.style.top = `${pixel[1] + 50 > height ? pixel[1] - 34 : pixel[1] + 16}px`;
}

canvas.element.onpointermove = ({ offsetX, offsetY, buttons }) =>
  buttons ? (tooltip.hidden = true) : describe([offsetX, offsetY]);
canvas.element.onpointerleave = () => (tooltip.hidden = true);
// The first click may open the side panel and move the picture, so the second picks nothing anew.
canvas.element.onclick = ({ offsetX, offsetY, altKey, shiftKey, detail }) => {
  const breaks = altKey || isBreaking();
  if (detail === 2 && !breaks) viewer.lookInside();
  else viewer.activate([offsetX, offsetY], { breaks, adds: shiftKey });
};

const pan =
  (right: number, down: number) =>
  (event: KeyboardEvent): void => {
    const pixels = event.shiftKey ? 2 : PAN_PIXELS;
    canvas.panBy(right * pixels, down * pixels);
    describe(canvas.middle);
  };
const KEYS = new Map<string, (event: KeyboardEvent) => void>([
  ["ArrowLeft", pan(-1, 0)],
  ["ArrowRight", pan(1, 0)],
  ["ArrowUp", pan(0, -1)],
  ["ArrowDown", pan(0, 1)],
  ["+", () => zoomBy(ZOOM_STEP)],
  ["=", () => zoomBy(ZOOM_STEP)],
  ["-", () => zoomBy(1 / ZOOM_STEP)],
  ["f", fit],
  ["i", () => viewer.lookInside()],
  [
    "c",
    () => {
      viewer.showCriticalPath();
      showTools();
    },
  ],
  ["b", () => breaker.click()],
  ["/", () => search.select()],
  ["[", () => viewer.stepAlternative(-1)],
  ["]", () => viewer.stepAlternative(1)],
  [",", () => viewer.stepLoad(-1)],
  [".", () => viewer.stepLoad(1)],
  [" ", () => viewer.togglePlay()],
  [
    "Enter",
    ({ shiftKey }) => viewer.activate(canvas.middle, { breaks: isBreaking(), adds: shiftKey }),
  ],
  ["Escape", () => viewer.back()],
]);

document.onkeydown = (event) => {
  const { target, key, ctrlKey, metaKey, altKey } = event;
  const isForControl =
    target instanceof HTMLInputElement ||
    target instanceof HTMLSelectElement ||
    (target instanceof HTMLElement &&
      target.matches("button, summary") &&
      (key === " " || key === "Enter")) ||
    (viewer.inside.diagram && key.startsWith("Arrow"));
  const action = isForControl || ctrlKey || metaKey || altKey ? undefined : KEYS.get(key);
  if (!action) return;
  event.preventDefault();
  action(event);
};

function showTools(): void {
  const { sceneIndex, layers } = viewer;
  for (const tools of designTools) tools.hidden = !sceneIndex?.design;
  sizeFields.element.hidden = sceneIndex ? sceneIndex.design !== undefined : !viewer.saved.size;
  if (sceneIndex) sizeFields.show(sceneIndex.geometry.fabric);
  for (const { name, box } of layerBoxes) box.checked = layers[name];
  overlay.value = viewer.saved.overlay;
}

window.onmessage = ({ data: message }: MessageEvent<ToViewer>) => {
  if (message.type === "notice") {
    Object.assign(notice, { textContent: message.text, hidden: message.text === "" });
    notice.classList.toggle("problem", message.isProblem);
  } else viewer.receive(message);
  if (message.type === "chip") {
    chip.value = String(viewer.chip?.chip ?? "");
    if (playsOnceLoaded) viewer.togglePlay();
  }
  // A refusal comes as a notice.
  if (message.type === "chip" || (message.type === "notice" && message.isProblem)) {
    [asked, playsOnceLoaded] = [undefined, false];
    chipFields.show(viewer.saved.choice);
  }
  showTools();
};

showTools();
onThemeChange(() => viewer.themeChanged());
post({ type: "ready", choice: viewer.saved.choice, size: viewer.saved.size });
