/**
 * The slider moves hundreds of ellipses at once. Vega-Lite draws one from a row for each vertex, in a group
 * and a clip path of its own. A live panel draws it from one row with a ready path, which is much quicker.
 */

import type { Mark, Spec } from "vega";
import type { Place } from "./labels";

const LAYERS = ["ellipses_marks", "references_marks"];
/** With handles of this length, four Bézier curves are a circle to 0.03%. */
const HANDLE = 0.5523;

/** Turns those layers of a compiled panel into marks that take a row's `path`, and keeps their look. */
export function withReadyPaths(spec: Spec): Spec {
  const marks = spec.marks?.map((layer): Mark => {
    const [line] = (layer.type === "group" && layer.marks) || [];
    if (!LAYERS.includes(line?.name ?? "")) return layer;
    const { x, y, interpolate, tension, defined, ...look } = line.encode?.update ?? {};
    const { data } = (layer.from as { facet: { data: string } }).facet;
    const encode = { update: { ...look, path: { field: "path" } } };
    return { type: "path", name: line.name, clip: true, aria: false, from: { data }, encode };
  });
  return { ...spec, marks };
}

/** From the pixels of the four ends of its axes, in turn. */
export function ellipsePath(ends: Place[]): string {
  const at = ([x, y]: Place, from = [0, 0], to = from) =>
    [x + (HANDLE * (to[0] - from[0])) / 2, y + (HANDLE * (to[1] - from[1])) / 2]
      .map((value) => Math.round(100 * value) / 100)
      .join();
  const curves = ends.map((_, k) => {
    const [before, start, end, after] = [3, 0, 1, 2].map((step) => ends[(k + step) % 4]);
    return `C${at(start, before, end)} ${at(end, after, start)} ${at(end)}`;
  });
  return `M${at(ends[0])}${curves.join("")}Z`;
}
