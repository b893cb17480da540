/** The scree chart and the trace of convergence. */

import { Chart } from "../chart";
import { h, percent } from "../dom";
import { checkedModes, findRegions, leadingMode, levelIndex, unpack } from "../regions";
import type { Part, State, Store } from "../state";
import type { Row } from "../types";
import { group, text } from "./inputs";

function inset(
  spec: object,
  name: string,
  caption: (state: State) => string,
  rows: (state: State) => Row[],
): Part {
  const canvas = h("div");
  const chart = new Chart(canvas, spec);
  return group("", text("", caption), {
    element: h("div", { class: "caviz-inset", role: "img", "aria-label": name }, canvas),
    update: (state) => chart.show({ data: { rows: rows(state) } }),
    destroy: () => chart.destroy(),
  });
}

export function scree(store: Store): Part {
  const inertia = (state: State) => state.scene.inertias[leadingMode(state)[0].map];
  return inset(
    store.setup.charts.scree,
    "Scree chart",
    (state) => `Each axis's share of the total ${inertia(state).name}. The strong bars are on the map.`,
    (state) =>
      inertia(state).percent.map((share, k) => ({
        axis: k + 1,
        percent: share,
        shown: state.axes.includes(k + 1),
      })),
  );
}

export function trace(store: Store): Part {
  return inset(
    store.setup.charts.trace,
    "Trace of convergence",
    ({ level, snapshot }) =>
      `The median radius of the ${percent(level, 3)} regions as replicates come in. Flat means settled. ` +
      `In ${percent(snapshot.reordered)} of the replicates, axes had swapped places.`,
    (state) =>
      checkedModes(state).flatMap((mode) => {
        const { n = [], radius = "" } = findRegions(state, mode)?.trace ?? {};
        const [radii, levels, level] = [unpack(radius), state.snapshot.levels.length, levelIndex(state)];
        const rows = n.map((count, k) => ({ mode: mode.label, n: count, radius: radii[k * levels + level] }));
        return rows.filter((row) => Number.isFinite(row.radius));
      }),
  );
}
