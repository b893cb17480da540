/** The rows that fill a panel's layers. How they look is decided in caviz/charts/layers.py. */

import type { Feed } from "../chart";
import { byPoint, levelIndex, outline, unpack } from "../regions";
import { isSelected, type State } from "../state";
import type { Row, Swatch } from "../types";
import { type Standing, standings } from "./emphasis";
import { placeLabels, type Ruler } from "./labels";
import { type Panel, padding, type Ranges, type Size, signsOf } from "./layout";

const MOST_CLOUD_DOTS = 2500;

export interface Context {
  state: State;
  panel: Panel;
  size: Size;
  ranges: Ranges;
  vertices: number;
  measure: Ruler;
}

export function feedOf(context: Context): Feed {
  const { state, panel, size, ranges } = context;
  const lanes = state.scene.planes[panel.plane].axes.length === 1;
  const standing = standings(state, panel);
  const points = pointRows(context, standing);
  const [[left, right], [bottom, top]] = ranges;
  const origin = [
    { x: 0, x2: 0, y: bottom, y2: top },
    { x: left, x2: right, y: 0, y2: 0 },
  ];
  const { width, height, font } = size;
  return {
    signals: { width, height, font, lanes, padding: padding(font), xRange: ranges[0], yRange: ranges[1] },
    data: {
      ...regionRows(context, standing, points),
      origin: lanes ? origin.slice(0, 1) : origin,
      points: points.filter((_, i) => !standing[i].hidden),
      labels: labelRows(context, points),
      individuals: individualRows(context),
      captions: captionRows(context),
    },
  };
}

function pointRows({ state, panel }: Context, standing: Standing[]): Row[] {
  const { scene } = state;
  const plane = scene.planes[panel.plane];
  const signs = signsOf(state, panel.plane);
  const swatches = new Map(scene.groups.map((swatch) => [swatch.name, swatch]));
  return (panel.base ? byPoint(panel.base) : []).map((region, i) => {
    const { colour, shape } = swatches.get(scene.points[i].group) as Swatch;
    const place = [signs[0] * region.x, signs[1] * region.y];
    return {
      ...scene.points[i],
      label: scene.points[i][panel.variable === undefined ? "label" : "short"],
      point: i,
      x: place[0],
      y: place[1],
      colour,
      shape,
      emphasis: standing[i].emphasis,
      doubtful: region.doubt !== "",
      place: plane.axes.map((_, k) => place[k].toPrecision(3)).join(", "),
      contribution: plane.contribution[i],
      cos2: plane.cos2[i],
      note: region.doubt || (scene.points[i].supplementary ? "Supplementary" : "none"),
    };
  });
}

function regionRows({ state, panel, vertices }: Context, standing: Standing[], points: Row[]) {
  const rows = {
    ellipses: [] as Row[],
    hulls: [] as Row[],
    cloud: [] as Row[],
    lines: [] as Row[],
    truth: [] as Row[],
  };
  const [signs, level] = [signsOf(state, panel.plane), levelIndex(state)];
  const outlined = points.map((_, i) => i).filter((i) => standing[i].outlined);
  const add = (layer: Row[], i: number, offsets: number[][], fields: Row) => {
    const { x, y, colour, emphasis } = points[i];
    offsets.forEach(([dx, dy], order) => {
      if (!Number.isFinite(dx + dy)) return;
      const place = { x: Number(x) + signs[0] * dx, y: Number(y) + signs[1] * dy };
      layer.push({ ...place, order, colour, emphasis, point: i, ...fields });
    });
  };

  panel.drawn.forEach(({ mode, regions }, dash) => {
    const [own, cloud, latest] = [byPoint(regions), pairs(regions.cloud), pairs(regions.latest)];
    const [truth, held] = [pairs(regions.truth), unpack(regions.held ?? "")];
    const each = cloud.length / own.length;
    const dots = Math.min(each, MOST_CLOUD_DOTS / outlined.length / panel.drawn.length);
    for (const i of outlined) {
      const look = { key: `${dash}:${i}`, dash, doubtful: own[i].doubt !== "", mode: mode.name };
      const ellipse = outline(own[i], level, vertices);
      add(rows.ellipses, i, ellipse, look);
      if (state.level === state.snapshot.madeFor.level) add(rows.hulls, i, pairs(regions.hulls?.[i]), look);
      add(rows.cloud, i, cloud.slice(i * each, i * each + dots), {});
      if (latest.length) {
        add(rows.cloud, i, [latest[i]], { latest: true });
        add(rows.lines, i, [[0, 0], latest[i]], { key: `jump ${look.key}` });
      }
      if (truth.length) {
        const missed = ellipse.length > 0 && !held[i * state.snapshot.levels.length + level];
        const offset = [truth[i][0] - own[i].x, truth[i][1] - own[i].y];
        add(rows.truth, i, [offset], { missed });
        if (missed) add(rows.lines, i, [[0, 0], offset], { key: `miss ${look.key}` });
      }
    }
  });

  for (const line of state.layers.includes("lines") && points.length ? state.scene.lines : []) {
    line.forEach((i, order) => {
      const { x, y } = points[i];
      const emphasis = line.every((j) => standing[j].emphasis === "faded") ? "faded" : "normal";
      rows.lines.push({ x, y, order, colour: points[line[0]].colour, emphasis, key: `line ${line[0]}` });
    });
  }
  return rows;
}

function pairs(packed = ""): number[][] {
  const values = unpack(packed);
  return Array.from({ length: values.length / 2 }, (_, k) => [values[2 * k], values[2 * k + 1]]);
}

function labelRows({ state, size, ranges, measure }: Context, points: Row[]): Row[] {
  const [[left, right], [bottom, top]] = ranges;
  // A hovered point has its tooltip, and keeps its turn so that the labels stay still.
  const turn = (i: number) =>
    isSelected(state, i) ? 0 : state.ellipses.includes(state.scene.points[i].variable) ? 1 : 2;
  const anchors = points.map(({ x, y, label }, i) => ({
    x: ((Number(x) - left) / (right - left)) * size.width,
    y: ((top - Number(y)) / (top - bottom)) * size.height,
    text: String(label),
    minor: turn(i) === 2 && state.ellipses.length > 0 && !state.search && state.facet !== "variable",
  }));
  const order = state.scene.byImportance.filter((i) => points[i] && points[i].emphasis !== "faded");
  order.sort((a, b) => turn(a) - turn(b));
  return [...placeLabels(anchors, order, size, measure, state.scene.planes[0].axes.length === 1)].map(
    ([i, [dx, dy]]) => {
      const { x, y, label, emphasis, supplementary } = points[i];
      return { x, y, dx, dy, label, emphasis, supplementary, point: i };
    },
  );
}

function individualRows({ state, panel }: Context): Row[] {
  const packed =
    state.layers.includes("individuals") && state.scene.planes[panel.plane].individuals[panel.map];
  const [dots, signs] = [unpack(packed || ""), signsOf(state, panel.plane)];
  return Array.from({ length: dots.length / 4 }, (_, k) => {
    const [x, y, size, extra] = dots.subarray(4 * k, 4 * k + 4);
    return { x: signs[0] * x, y: signs[1] * y, size, supplementary: extra === 1 };
  });
}

function captionRows({ state, panel, size: { width, height, font } }: Context): Row[] {
  const [across, down] = state.scene.planes[panel.plane].titles[panel.map];
  const fit = (title: string, room: number) => (room < 20 * font ? title.replace(/ of .*\)/, ")") : title);
  return [
    { text: panel.title, x: width / 2, y: -font, angle: 0, limit: width + 20, heading: true },
    { text: fit(across, width), x: width / 2, y: height + 2.8 * font, angle: 0, limit: width },
    { text: fit(down ?? "", height), x: -3.9 * font, y: height / 2, angle: 270, limit: height + 40 },
  ];
}
