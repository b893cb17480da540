/** Placing labels so that none overlap. caviz/charts/labels.py does it for fixed figures. */

import type { Size } from "./layout";

export interface Anchor {
  x: number;
  y: number;
  text: string;
  /** Left out rather than drawn over another point. */
  minor: boolean;
}

type Box = [x: number, y: number, halfWidth: number, halfHeight: number];

const GAP = 6;
const SIDES = [
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
  [1, -1],
  [-1, -1],
  [1, 1],
  [-1, 1],
];

export type Ruler = (text: string, fontSize: number) => number;

export function ruler(font: string): Ruler {
  const context = document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D;
  const widths = new Map<string, number>();
  context.font = `100px ${font}`;
  return (text, fontSize) => {
    if (!widths.has(text)) widths.set(text, context.measureText(text).width / 100);
    return fontSize * (widths.get(text) as number);
  };
}

const touches = (a: Box, b: Box) =>
  Math.abs(a[0] - b[0]) < a[2] + b[2] && Math.abs(a[1] - b[1]) < a[3] + b[3];

/** Pixel offsets from anchors to their labels' centres. Taken in `order`, until there is no room. */
export function placeLabels(anchors: Anchor[], order: number[], size: Size, measure: Ruler, lanes: boolean) {
  const sides = SIDES.filter(([, down]) => down < 0 || !lanes); // an interval would strike a label through
  const dots = anchors.map(({ x, y }): Box => [x, y, 3, 3]);
  const taken: Box[] = [];
  const placed = new Map<number, [number, number]>();
  for (const i of order) {
    const { x, y, text, minor } = anchors[i];
    if (x < 0 || y < 0 || x > size.width || y > size.height) continue;
    const [w, h] = [measure(text, size.font) / 2 + 2, 0.64 * size.font];
    let best: Box | undefined;
    let fewest = minor ? 1 : Number.POSITIVE_INFINITY;
    for (const [across, down] of sides) {
      const gap = GAP / (Math.abs(across) + Math.abs(down));
      const box: Box = [x + across * (w + gap), y + down * (h + gap), w, h];
      const inside = box[0] >= w && box[0] <= size.width - w && box[1] >= h && box[1] <= size.height - h;
      if (!inside || taken.some((other) => touches(box, other))) continue;
      const hidden = dots.filter((dot, j) => j !== i && touches(box, dot)).length;
      if (hidden < fewest) [best, fewest] = [box, hidden];
      if (hidden === 0) break;
    }
    if (best) {
      taken.push(best);
      placed.set(i, [best[0] - x, best[1] - y]);
    }
  }
  return placed;
}
