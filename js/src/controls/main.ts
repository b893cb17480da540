/** The controls that are always in view. */

import { button, h, svg } from "../dom";
import { matches } from "../map/emphasis";
import { zoomBy } from "../map/gestures";
import { byPoint, findRegions, leadingMode } from "../regions";
import { NO_ZOOM, type Part, type Store } from "../state";
import type { Swatch } from "../types";
import { group, keyed, member, select, slider, text } from "./inputs";

export function heading(): Part {
  return keyed(
    ({ scene }) => [scene.title, scene.reason, scene.notes],
    ({ scene }) => {
      const reason = h("span", { class: scene.shuffled ? "caviz-flag" : "caviz-muted" }, scene.reason);
      const notes = scene.notes.map((note) => h("li", {}, note));
      return group(
        "caviz-heading",
        h("p", {}, h("strong", {}, `${scene.title}.`), " ", reason),
        notes.length > 0 &&
          h("ul", { class: "caviz-notes", "aria-label": "Notes on the data", tabindex: 0 }, ...notes),
      );
    },
  );
}

export function toolbar(store: Store): Part {
  const search = h("input", {
    type: "search",
    "aria-label": "Find a category",
    placeholder: "Find a category",
  });
  search.addEventListener("input", () => store.setLocal({ search: search.value }));
  const found = text("caviz-muted", ({ scene, search }) =>
    scene.points.some((point) => matches(point, search)) ? "" : "No match",
  );
  return group(
    "caviz-row",
    slider(store, "level", "Confidence level", [50, 99, 1]),
    store.live && axisPickers(store),
    group(
      "caviz-field caviz-end",
      found,
      search,
      button("+", () => zoomBy(store, 1.5), {
        "aria-label": "Zoom in",
        title: "Zoom in (Ctrl and wheel; drag to pan)",
      }),
      button("−", () => zoomBy(store, 1 / 1.5), { "aria-label": "Zoom out", title: "Zoom out" }),
      button("Fit", () => store.setLocal({ zoom: NO_ZOOM }), { title: "Show the whole map" }),
    ),
  );
}

function axisPickers(store: Store): Part {
  return keyed(
    (state) => [state.scene.nAxes, state.scene.inertias[leadingMode(state)[0].map], state.axes.length],
    (state) => {
      const { percent } = state.scene.inertias[leadingMode(state)[0].map];
      const choices = Object.fromEntries(
        percent.slice(0, state.scene.nAxes).map((share, k) => [k + 1, `${k + 1} (${share.toFixed(1)}%)`]),
      );
      const picker = (name: string, k: number) =>
        select(
          name,
          choices,
          ({ axes }) => String(axes[k]),
          (value) => {
            const old = store.model.get("axes");
            const axes = old.map((axis, j) =>
              j === k ? Number(value) : axis === Number(value) ? old[k] : axis,
            );
            store.set("axes", axes);
          },
        );
      return group("caviz-contents", ...["X axis", "Y axis"].slice(0, state.axes.length).map(picker));
    },
  );
}

export function modeBoxes(store: Store, front: boolean): Part {
  return keyed(
    ({ scene }) => scene.modes,
    (state) => {
      const offered = state.scene.modes.filter(
        (m) => m.front === front && (store.live || findRegions(state, m)),
      );
      const boxes = offered.map(({ name, label, explanation }) =>
        member(store, "modes", name, label, { explanation }),
      );
      const part = group("caviz-modes", ...boxes);
      part.element.setAttribute("role", "group");
      part.element.setAttribute("aria-label", front ? "Modes" : "More modes");
      return part;
    },
  );
}

export function icon({ shape, colour }: Swatch) {
  const attributes = { viewBox: "-1.4 -1.4 2.8 2.8", width: 12, height: 12, "aria-hidden": "true" };
  return svg("svg", attributes, svg("path", { d: shape, fill: colour }));
}

/** The colours' key, which is also where to choose whose ellipses are drawn. */
export function legend(store: Store): Part {
  const boxes = keyed(
    ({ scene, facet }) => [scene.variables, scene.groups, facet],
    ({ scene, scene: { groups }, facet }) => {
      const variables = facet === "variable" ? [] : scene.variables; // each has its own panel then
      const swatch = (name: string) => groups.find((each) => each.name === name);
      const choices = variables.map((name) => {
        const own = swatch(name);
        return member(store, "ellipses", name, name, { icon: own && icon(own) });
      });
      const others = groups.filter(({ name }) => !variables.includes(name));
      const part = group(
        "caviz-row caviz-legend",
        variables.length > 0 && h("span", { class: "caviz-muted" }, "Ellipses for"),
        ...choices,
        variables.length > 2 && button("All", () => store.set("ellipses", variables)),
        variables.length > 2 && button("None", () => store.set("ellipses", [])),
        ...others.map((each) => h("span", { class: "caviz-field" }, icon(each), h("bdi", {}, each.name))),
      );
      part.element.setAttribute("role", "group");
      part.element.setAttribute("aria-label", "Variables with ellipses");
      return part;
    },
  );
  const doubts = text("caviz-muted", (state) => {
    const [, regions] = leadingMode(state);
    const doubtful = byPoint(regions).some((region) => region.doubt);
    return doubtful ? `${store.setup.charts.doubtNote}: point at one to see why.` : "";
  });
  return group("", boxes, doubts);
}
