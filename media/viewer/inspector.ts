/** The side panel's account of a tile, a resource, the critical path and a failure. */
import { count } from "../../server/src/base/wording";
import { parseResource, type Site, siteName } from "../../server/src/formats/resource-name";
import type { DieTile } from "../../server/src/picture/geometry";
import { describeTile, ownerOf } from "../../server/src/picture/pick";
import type { SceneIndex } from "../../server/src/picture/scene-index";
import type { FailureReport } from "../../server/src/protocol/reports";
import type { CriticalStage, ResourceView } from "../../server/src/protocol/scene";
import { sinkText } from "../../server/src/protocol/sinks";
import { button, definitions, element } from "../page";

const SITES_LISTED = 60;

const link = (text: string, onclick: () => void): HTMLElement =>
  element("button", { type: "button", className: "link", onclick }, text);

export function tileSection(sceneIndex: SceneIndex, tile: DieTile, open: () => void): HTMLElement {
  return element(
    "section",
    {},
    element("h2", {}, `x${tile.x}y${tile.y}`),
    element("p", {}, describeTile(sceneIndex, tile)),
    button("Look inside", "Draw the inside of this block (I, or double-click)", open),
  );
}

export function resourceSection(
  sceneIndex: SceneIndex,
  { name, facts, drivers, driven }: ResourceView,
  inspect: (name: string) => void,
): HTMLElement {
  const resource = parseResource(name);
  const owner = sceneIndex.design?.nets[(resource && ownerOf(sceneIndex, resource)) ?? -1];
  const list = (title: string, sites: readonly Site[]): HTMLElement | false =>
    sites.length > 0 &&
    element(
      "p",
      {},
      `${title} ${sites.length}: `,
      ...sites
        .slice(0, SITES_LISTED)
        .map(siteName)
        .map((other) => link(other, () => inspect(other))),
      sites.length > SITES_LISTED && "…",
    );
  return element(
    "section",
    {},
    element("h2", {}, name),
    definitions(sceneIndex.isRouted ? [...facts, ["Owner", owner ?? "free"]] : facts),
    list("Driven by", drivers),
    list("Drives", driven),
  );
}

export function criticalPathSection(
  stages: readonly CriticalStage[],
  current: CriticalStage | undefined,
  choose: (stage: CriticalStage) => void,
): HTMLElement {
  const rows = stages.map((stage) =>
    element(
      "tr",
      { ariaCurrent: String(stage === current) },
      element("td", { className: "faint" }, stage.kind),
      element(
        "td",
        {},
        stage.net === undefined ? stage.name : link(stage.name, () => choose(stage)),
      ),
      ...[stage.delayNs, stage.arrivalNs].map((time) => element("td", {}, time.toFixed(3))),
    ),
  );
  const titles = ["Stage", "Net or pin", "Delay", "Arrival"].map((text) => element("th", {}, text));
  return element(
    "section",
    {},
    element("h2", {}, "Critical path"),
    element("p", { className: "faint" }, "Of the base design, in nanoseconds."),
    element("table", {}, element("tr", {}, ...titles), ...rows),
  );
}

export function failureSection(failure: FailureReport): HTMLElement {
  const { net, reason, attempts } = failure;
  const rejections = attempts.map(({ alternative, reason }) =>
    element(
      "li",
      {},
      `${alternative === 0 ? "Base path" : `Alternative ${alternative}`}: ${reason}`,
    ),
  );
  return element(
    "section",
    { className: "failure" },
    element("h2", {}, "Why this chip fails"),
    element("p", {}, `${net} cannot reach ${sinkText(failure)}, since ${reason}.`),
    attempts.length > 1 &&
      element(
        "details",
        {},
        element("summary", {}, `${count(attempts.length, "path")} tried`),
        element("ol", {}, ...rejections),
      ),
  );
}
