/** Taking the view away: as a picture, or as the code that makes it. */

import { icon } from "./controls/main";
import { percent, svg } from "./dom";
import { ruler } from "./map/labels";
import { byPoint, leadingMode } from "./regions";
import { progressSentence } from "./sentences";
import type { State } from "./state";
import type { Options, Setup } from "./types";

const LINE = 18;

/** The panels as they are on screen, with a title and a key, in one SVG image. */
export function picture(root: HTMLElement, state: State, setup: Setup) {
  const { font, themes, doubtNote } = setup.charts;
  const [ink, paper] = themes[root.dataset.theme ?? "light"];
  const grid = (root.querySelector(".caviz-panels") as HTMLElement).getBoundingClientRect();
  const width = Math.ceil(grid.width);
  const words = (text: string, x: number, y: number) =>
    svg("text", { x, y, fill: ink, "font-size": 12 }, text);

  const { snapshot } = state;

  const doubtful = byPoint(leadingMode(state)[1]).some((region) => region.doubt);
  const lines = [
    state.scene.title + (state.scene.shuffled ? " (shuffled)" : ""),
    `${percent(state.level, 3)} regions from ${progressSentence(snapshot)}.${doubtful ? ` ${doubtNote}.` : ""}`,
  ];
  const parts: Element[] = lines.map((line, k) => words(line, 6, (k + 1) * LINE));
  const top = (lines.length + 0.5) * LINE;
  for (const panel of root.querySelectorAll(".caviz-panel svg")) {
    const box = panel.getBoundingClientRect();
    const transform = `translate(${box.left - grid.left}, ${box.top - grid.top + top})`;
    parts.push(svg("g", { transform }, panel.cloneNode(true)));
  }
  const measure = ruler(font);
  let [x, y] = [6, top + grid.height + LINE];
  for (const swatch of state.scene.groups) {
    const needed = measure(swatch.name, 12) + 30;
    if (x + needed > width && x > 6) [x, y] = [6, y + LINE];
    parts.push(
      svg("g", { transform: `translate(${x}, ${y - 10})` }, icon(swatch)),
      words(swatch.name, x + 16, y),
    );
    x += needed;
  }
  const height = Math.ceil(y + LINE / 2);
  const backdrop = svg("rect", { width, height, fill: paper });
  const image = svg("svg", { width, height, color: ink, "font-family": font }, backdrop, ...parts);
  const text = new XMLSerializer().serializeToString(image).replaceAll("currentColor", ink);
  return new Blob([text], { type: "image/svg+xml" });
}

export async function rasterise(picture: Blob): Promise<Blob> {
  const image = new Image();
  image.src = URL.createObjectURL(picture);
  await image.decode();
  const canvas = new OffscreenCanvas(2 * image.width, 2 * image.height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob();
}

const USUAL: Partial<Options> = {
  critical: "bootstrap",
  layers: [],
  overlay: false,
  facet: "mode",
  flip: [],
  min_contribution: 0,
  min_cos2: 0,
  theme: "auto",
};

/** JSON's strings, numbers and lists are Python's too. */
export function code(state: State, setup: Setup) {
  const unusual = (Object.keys(USUAL) as (keyof Options)[]).filter(
    (name) => String(state[name]) !== String(USUAL[name]),
  );
  const literal = (value: unknown): string =>
    Array.isArray(value)
      ? `[${value.map(literal).join(", ")}]`
      : value === true
        ? "True"
        : JSON.stringify(value);
  const names = ["modes", "level", "axes", "scaling", "ellipses", ...unusual] as const;
  const options = ["boot", ...names.map((name) => `${name}=${literal(state[name])}`), ...setup.plotOptions];
  return `${state.snapshot.code}\ncaviz.plot(\n${options.map((line) => `    ${line},\n`).join("")})\n`;
}
