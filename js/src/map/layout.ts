/** Which panels there are, how large, and what part of the map each one shows. */

import { byPoint, checkedModes, findRegions, unpack } from "../regions";
import type { State } from "../state";
import type { Mode, Regions } from "../types";

export interface Panel {
  title: string;
  /** Its modes and their line styles, for which the title may lack room. */
  key: string;
  map: string;
  plane: number;
  /** Gives the points' places. It is missing until the kernel has sent a mode on this map. */
  base: Regions | undefined;
  drawn: { mode: Mode; regions: Regions }[];
  variable?: string;
}

export interface Size {
  width: number;
  height: number;
  font: number;
}

export type Ranges = [x: [number, number], y: [number, number]];

export const MOST_PANELS = 36;
export const GAP = 8;

export function panelsOf(state: State, dashes: string[]): Panel[] {
  const { scene } = state;
  const sets = new Map<string, Mode[]>();
  for (const mode of checkedModes(state)) {
    const key = state.overlay ? mode.map : mode.name;
    sets.set(key, [...(sets.get(key) ?? []), mode]);
  }
  return scene.planes.flatMap((_, plane) =>
    (sets.size ? [...sets.values()] : [[]]).flatMap((modes: Mode[]) => {
      const map = (modes[0] ?? scene.modes[0]).map;
      const found = (list: Mode[]) =>
        list.flatMap((mode) => {
          const regions = findRegions(state, mode, plane);
          return regions ? [{ mode, regions }] : [];
        });
      const drawn = found(modes);
      const base = (drawn[0] ?? found(scene.modes.filter((mode) => mode.map === map))[0])?.regions;
      const names = modes.map((mode, k) => {
        const n = findRegions(state, mode, plane)?.n;
        const waiting = n === undefined || (mode.resamples && n < state.snapshot.n) ? ", computing…" : "";
        return (modes.length > 1 ? `${mode.label} (${dashes[k % dashes.length]})` : mode.label) + waiting;
      });
      const panel = { title: names.join(", "), key: names.join(", "), map, plane, base, drawn };
      if (state.facet !== "variable") return [panel];
      return scene.variables.map((variable) => ({
        ...panel,
        variable,
        title: `${variable}: ${panel.title}`,
      }));
    }),
  );
}

export function padding(font: number) {
  return {
    left: Math.round(4.6 * font),
    right: 10,
    top: Math.round(2.2 * font),
    bottom: Math.round(3.7 * font),
  };
}

/** The number of columns, and the size of a panel's plotting area. */
export function arrange(count: number, width: number, screenHeight: number): Size & { columns: number } {
  const fitting = Math.max(1, Math.floor(width / (count > 4 ? 220 : 300)));
  const columns = Math.min(count, fitting, count === 4 && width < 1500 ? 2 : 6);
  const outer = Math.floor((width - GAP * (columns - 1)) / columns);
  const font = Math.round(Math.min(17, Math.max(outer < 300 ? 10 : 11, outer / 80)));
  const pad = padding(font);
  const inner = Math.max(80, outer - pad.left - pad.right);
  const room = Math.max(count > columns ? 230 : 380, (screenHeight - 470) / (count > columns ? 2 : 1));
  return { columns, font, width: inner, height: Math.round(Math.min(0.85 * inner, room)) };
}

/** -1 for a flipped axis. */
export function signsOf(state: State, plane: number): number[] {
  return [0, 1].map((k) => (state.flip.includes(state.scene.planes[plane].axes[k]) ? -1 : 1));
}

/** Ranges that hold all panels on this map and plane, with one scale on both axes. */
export function rangesOf(state: State, panel: Panel, panels: Panel[], size: Size): Ranges {
  const plane = state.scene.planes[panel.plane];
  const [low, high] = [
    [0, 0],
    [0, 0],
  ];
  const include = (place: number[], reach = [0, 0]) => {
    for (const k of [0, 1]) {
      low[k] = Math.min(low[k], place[k] - reach[k]);
      high[k] = Math.max(high[k], place[k] + reach[k]);
    }
  };
  for (const { x, y } of panel.base ? byPoint(panel.base) : []) include([x, y]);
  const alike = panels.filter((other) => other.map === panel.map && other.plane === panel.plane);
  for (const regions of new Set(alike.flatMap((other) => other.drawn.map((each) => each.regions)))) {
    byPoint(regions).forEach((region, i) => {
      const outlined = state.facet === "variable" || state.ellipses.includes(state.scene.points[i].variable);
      if (outlined && (!region.doubt || region.doubt === regions.caution)) {
        include([region.x, region.y], [region.reachX, region.reachY]);
      }
    });
  }
  const dots = unpack(plane.individuals[panel.map] ?? "");
  for (let k = 0; k < dots.length; k += 4) include([dots[k], dots[k + 1]]);

  const spans = [high[0] - low[0] || 1, high[1] - low[1]];
  const perPixel = 1.1 * Math.max(spans[0] / size.width, spans[1] / size.height);
  const isLanes = plane.axes.length === 1;
  const whole = isLanes ? [1.2 * spans[0], spans[1] + 1.6] : [perPixel * size.width, perPixel * size.height];
  const [signs, { k, x, y }] = [signsOf(state, panel.plane), state.zoom];
  return [x, y].map((shift, axis) => {
    const middle = (signs[axis] * (low[axis] + high[axis])) / 2 + shift * whole[axis];
    return [middle - whole[axis] / (2 * k), middle + whole[axis] / (2 * k)];
  }) as Ranges;
}
