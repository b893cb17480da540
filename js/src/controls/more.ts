/** The options behind "More". */

import type { Part, Store } from "../state";
import { checkbox, group, keyed, member, select, slider } from "./inputs";
import { modeBoxes } from "./main";

const LAYERS: Record<string, string> = {
  cloud: "Replicate cloud",
  hulls: "Convex hulls",
  lines: "Join categories",
  individuals: "Individuals",
};
const SCALINGS = {
  principal: "Symmetric",
  row_principal: "Biplot, rows principal",
  column_principal: "Biplot, columns principal",
  canonical: "Canonical",
  standard: "Standard",
};

export function moreOptions(store: Store): Part {
  const choice = (
    trait: "scaling" | "critical" | "facet" | "theme",
    name: string,
    choices: Record<string, string>,
  ) =>
    select(
      name,
      choices,
      (state) => state[trait],
      (value) => store.set(trait, value),
    );
  const facets = {
    mode: "One per mode",
    variable: "One per variable",
    ...(store.live && { axes: "One per pair of axes" }),
  };
  const toggles = keyed(
    ({ scene }) => [scene.layers, scene.planes.map((plane) => plane.axes)],
    ({ scene }) => {
      const axes = [...new Set(scene.planes.flatMap((plane) => plane.axes))].sort((a, b) => a - b);
      const layers = scene.layers.filter((name) => store.live || name === "lines");
      return group(
        "caviz-row",
        checkbox(
          "Overlay modes",
          (state) => state.overlay,
          (on) => store.set("overlay", on),
        ),
        ...layers.map((name) => member(store, "layers", name, LAYERS[name])),
        ...axes.map((axis) => member(store, "flip", axis, `Flip axis ${axis}`)),
      );
    },
  );
  return group(
    "caviz-stack",
    modeBoxes(store, false),
    toggles,
    group(
      "caviz-row",
      choice("facet", "Panels", facets),
      store.live && choice("scaling", "Map", SCALINGS),
      store.live && choice("critical", "Critical values", { bootstrap: "Bootstrap", chi2: "Chi-squared" }),
      store.live && schemePicker(store),
      choice("theme", "Theme", { auto: "Automatic", light: "Light", dark: "Dark" }),
    ),
    group(
      "caviz-row",
      slider(store, "min_contribution", "Minimum contribution", [0, 20, 0.5]),
      slider(store, "min_cos2", "Minimum cos²", [0, 100, 5]),
      checkbox(
        "Hide faded points",
        (state) => state.hideFaded,
        (hideFaded) => store.setLocal({ hideFaded }),
      ),
    ),
  );
}

/** The user's own resamples are not for the page to replace. */
function schemePicker(store: Store): Part {
  return keyed(
    ({ scene }) => [scene.schemes, scene.schemes.includes(scene.scheme)],
    ({ scene: { scheme, schemes } }) => {
      if (schemes.length < 2 || !schemes.includes(scheme)) return group("caviz-contents");
      const choices = Object.fromEntries(
        schemes.map((name) => [name, name[0].toUpperCase() + name.slice(1).replace("_", " ")]),
      );
      return select(
        "Resampling",
        choices,
        ({ scene }) => scene.scheme,
        (name) => store.send("resampling", { name }),
      );
    },
  );
}
