/** What both webviews need: elements that hold text as text, and the editor's theme. */
import {
  DARK,
  HIGH_CONTRAST_DARK,
  HIGH_CONTRAST_LIGHT,
  LIGHT,
  type Palette,
} from "../server/src/picture/palette";
import { pictureToSvg } from "../server/src/picture/svg";
import type { Picture } from "../server/src/protocol/presentation";
import "./page.css";

type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children.filter((child) => child !== false && child !== undefined));
  return created;
}

export function button(label: string, title: string, onclick: () => void): HTMLButtonElement {
  return element(
    "button",
    { type: "button", title, onclick, ariaLabel: /\w\w/.test(label) ? null : title },
    label,
  );
}

export function definitions(rows: readonly (readonly [string, string])[]): HTMLElement {
  return element(
    "dl",
    {},
    ...rows.flatMap(([term, text]) => [element("dt", {}, term), element("dd", {}, text)]),
  );
}

export function pictureElement(picture: Picture, palette: Palette): HTMLElement {
  return new DOMParser().parseFromString(pictureToSvg(picture, palette), "image/svg+xml")
    .documentElement;
}

export function themePalette(): Palette {
  const has = (name: string): boolean => document.body.classList.contains(`vscode-${name}`);
  const palette = has("high-contrast-light")
    ? HIGH_CONTRAST_LIGHT
    : has("high-contrast")
      ? HIGH_CONTRAST_DARK
      : has("dark")
        ? DARK
        : LIGHT;
  const background = getComputedStyle(document.body)
    .getPropertyValue("--vscode-editor-background")
    .trim();
  return { ...palette, background: background || palette.background };
}

export function onThemeChange(listener: () => void): void {
  new MutationObserver(listener).observe(document.body, {
    attributeFilter: ["class", "data-vscode-theme-id"],
  });
}
