/** The grid of panels: one Vega view each. */

import type { Item } from "vega";
import { Chart } from "../chart";
import { h, setText } from "../dom";
import type { Part, Store } from "../state";
import { listenForGestures } from "./gestures";
import { ruler } from "./labels";
import { arrange, GAP, MOST_PANELS, panelsOf, rangesOf, type Size } from "./layout";
import { feedOf } from "./marks";

export function panelGrid(store: Store): Part {
  const { panel: spec, vertices, dashes, font } = store.setup.charts;
  const grid = h("div", { class: "caviz-panels", style: `gap: ${GAP}px` });
  const overflow = h("p", { class: "caviz-muted" });
  const measure = ruler(font);
  const charts: Chart[] = [];
  let size: Size;
  let width = 0;

  const resizing = new ResizeObserver(([entry]) => {
    if (!entry.contentRect.width || entry.contentRect.width === width) return;
    width = entry.contentRect.width;
    store.schedule();
  });
  resizing.observe(grid);

  function addChart() {
    const element = h("div", { class: "caviz-panel", role: "img", tabindex: 0 });
    const canvas = h("div");
    element.append(canvas);
    grid.append(element);
    const chart = new Chart(canvas, spec);
    const wasDrag = listenForGestures(element, store, () => size);
    element.addEventListener("pointerleave", () => store.setLocal({ hover: null }));
    void chart.ready.then(({ view }) => {
      view.addEventListener("pointermove", (_, item) => {
        const hover = pointOf(item);
        if (hover !== store.local.hover) store.setLocal({ hover });
      });
      view.addEventListener("click", (_, item) => {
        const point = store.state?.scene.points[pointOf(item) ?? -1];
        if (wasDrag()) return;
        if (point) store.toggleSelected(point.variable, point.category);
        else if (store.state?.selection.length) store.set("selection", []);
      });
    });
    charts.push(chart);
  }

  function keep(count: number) {
    for (const chart of charts.splice(count)) {
      chart.element.parentElement?.remove();
      chart.destroy();
    }
  }

  return {
    element: h("div", {}, grid, overflow),
    update(state) {
      const all = panelsOf(state, dashes);
      const panels = all.slice(0, MOST_PANELS);
      const crowded = new Set(
        panels
          .filter((panel) => panel.drawn.length > (panel.variable === undefined ? 2 : 1))
          .map((panel) => `${panel.key}.`),
      );
      const cut =
        all.length > MOST_PANELS ? [`Showing the first ${MOST_PANELS} panels of ${all.length}.`] : [];
      setText(overflow, [...crowded, ...cut].join(" "));
      const arranged = arrange(panels.length, width || grid.clientWidth || 700, window.innerHeight);
      size = arranged;
      grid.style.gridTemplateColumns = `repeat(${arranged.columns}, minmax(0, 1fr))`;
      keep(panels.length);
      while (charts.length < panels.length) addChart();
      panels.forEach((panel, k) => {
        const axes = state.scene.planes[panel.plane].axes.join(" and ");
        const label = `${panel.title || "Map"}: axes ${axes}. The table has its figures.`;
        charts[k].element.parentElement?.setAttribute("aria-label", label);
        const ranges = rangesOf(state, panel, panels, size);
        charts[k].show(feedOf({ state, panel, size, ranges, vertices, measure }));
      });
    },
    destroy() {
      resizing.disconnect();
      keep(0);
    },
  };
}

/** The point under the pointer, through its symbol or its label. */
function pointOf(item: Item | null | undefined): number | null {
  const datum = item?.datum;
  return datum && "label" in datum ? datum.point : null;
}
