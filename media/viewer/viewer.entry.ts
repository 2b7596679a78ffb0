/** The viewer's page: its toolbar, pointer and keys. */
import { type OverlayName, OVERLAYS } from "../../server/src/picture/overlays";
import type { Point } from "../../server/src/picture/shapes";
import type { FromViewer, ToViewer } from "../../server/src/protocol/messages";
import { ORIENTATION_TITLES } from "../../server/src/protocol/orientations";
import type { ChipChoice } from "../../server/src/protocol/scene";
import { button, element, onThemeChange } from "../page";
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
chip.onchange = () =>
  post({
    type: "loadChip",
    choice:
      chip.value === ""
        ? null
        : { ...viewer.saved.choice, defectsUri: undefined, chip: Number(chip.value) },
  });
const orientation = element(
  "select",
  { ariaLabel: "Orientation" },
  ...Object.entries({ "": "orientation", best: "fastest orientation", ...ORIENTATION_TITLES }).map(
    ([value, title]) => element("option", { value }, title),
  ),
);
orientation.onchange = () =>
  post({
    type: "loadChip",
    choice: {
      ...(viewer.saved.choice ?? { chip: 0 }),
      orientation: (orientation.value || undefined) as ChipChoice["orientation"],
    },
  });
const isBreaking = (): boolean => breaker.ariaPressed === "true";
const breaker = button("Break", "Click a resource to break or mend it (B, or Alt+click)", () => {
  breaker.ariaPressed = String(!isBreaking());
  canvas.element.classList.toggle("breaking", isBreaking());
});
breaker.ariaPressed = "false";

const group = (...children: HTMLElement[]): HTMLElement =>
  element("div", { className: "group" }, ...children);
const nextFailing = (): void =>
  post({
    type: "loadChip",
    choice: {
      ...viewer.saved.choice,
      defectsUri: undefined,
      failingAfter: viewer.chip?.chip ?? -1,
    },
  });
const designTools = [
  group(overlay),
  group(chip, button("Next failing", "Load the next chip that fails", nextFailing), breaker),
  group(orientation),
];
const notice = element("div", { className: "notice", role: "status", hidden: true });
const tooltip = element("div", { className: "tooltip", role: "status", hidden: true });
document.body.append(
  element(
    "div",
    { className: "toolbar", role: "toolbar" },
    group(search, names),
    group(
      button("−", "Zoom out (-)", () => canvas.zoomBy(1 / ZOOM_STEP)),
      button("+", "Zoom in (+)", () => canvas.zoomBy(ZOOM_STEP)),
      button("Fit", "Show the whole die (F)", () => viewer.fit()),
    ),
    ...designTools,
    group(
      button("SVG", "Export as SVG", () => viewer.exportPicture("svg")),
      button("PNG", "Export as PNG", () => viewer.exportPicture("png")),
    ),
  ),
  notice,
  element(
    "main",
    {},
    element("div", { className: "stage" }, canvas.element, tooltip),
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
canvas.element.onclick = ({ offsetX, offsetY, altKey, shiftKey }) =>
  viewer.activate([offsetX, offsetY], { breaks: altKey || isBreaking(), adds: shiftKey });

const middle = (): Point => [canvas.camera.width / 2, canvas.camera.height / 2];
const pan =
  (right: number, down: number) =>
  (event: KeyboardEvent): void => {
    const pixels = event.shiftKey ? 2 : PAN_PIXELS;
    canvas.panBy(right * pixels, down * pixels);
    describe(middle());
  };
const KEYS = new Map<string, (event: KeyboardEvent) => void>([
  ["ArrowLeft", pan(-1, 0)],
  ["ArrowRight", pan(1, 0)],
  ["ArrowUp", pan(0, -1)],
  ["ArrowDown", pan(0, 1)],
  ["+", () => canvas.zoomBy(ZOOM_STEP)],
  ["=", () => canvas.zoomBy(ZOOM_STEP)],
  ["-", () => canvas.zoomBy(1 / ZOOM_STEP)],
  ["f", () => viewer.fit()],
  ["b", () => breaker.click()],
  ["/", () => search.select()],
  ["[", () => viewer.stepAlternative(-1)],
  ["]", () => viewer.stepAlternative(1)],
  [",", () => viewer.stepLoad(-1)],
  [".", () => viewer.stepLoad(1)],
  [" ", () => viewer.togglePlay()],
  ["Enter", ({ shiftKey }) => viewer.activate(middle(), { breaks: isBreaking(), adds: shiftKey })],
  ["Escape", () => viewer.select(undefined)],
]);

document.onkeydown = (event) => {
  const { target, key, ctrlKey, metaKey, altKey } = event;
  const isForControl =
    target instanceof HTMLInputElement ||
    target instanceof HTMLSelectElement ||
    (target instanceof HTMLButtonElement && (key === " " || key === "Enter"));
  const action = isForControl || ctrlKey || metaKey || altKey ? undefined : KEYS.get(key);
  if (!action) return;
  event.preventDefault();
  action(event);
};

function offerDesignTools(): void {
  for (const tools of designTools) tools.hidden = !viewer.sceneIndex?.design;
}

window.onmessage = ({ data: message }: MessageEvent<ToViewer>) => {
  // Also after a refusal, which comes as a notice.
  orientation.value = (message.type === "chip" ? message : viewer.saved).choice?.orientation ?? "";
  if (message.type === "notice") {
    Object.assign(notice, { textContent: message.text, hidden: message.text === "" });
    notice.classList.toggle("problem", message.isProblem);
    return;
  }
  viewer.receive(message);
  overlay.value = viewer.saved.overlay;
  if (message.type === "chip") chip.value = String(viewer.chip?.chip ?? "");
  offerDesignTools();
};

offerDesignTools();
onThemeChange(() => viewer.themeChanged());
post({ type: "ready", choice: viewer.saved.choice });
