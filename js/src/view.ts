/** One view of the widget. */

import { drawers } from "./controls/drawers";
import { exportButtons } from "./controls/exports";
import { group, text } from "./controls/inputs";
import { scree, trace } from "./controls/insets";
import { heading, legend, modeBoxes, toolbar } from "./controls/main";
import { moreOptions } from "./controls/more";
import { runControls } from "./controls/run";
import { sources } from "./controls/sources";
import { pointTable } from "./controls/table";
import { button, h, setText } from "./dom";
import { panelGrid } from "./map/panels";
import {
  cautionSentence,
  comparisonSentence,
  errorSentence,
  hullSentence,
  ratioSentence,
  tallySentence,
} from "./sentences";
import { type Model, NO_ZOOM, type Part, Store } from "./state";
import { applyTheme, watchTheme } from "./theme";

/** Draws the widget into `parent`, and returns its clean-up. */
export function mount(parent: HTMLElement, model: Model, live: boolean): () => void {
  const root = h("div", { class: "caviz tex2jax_ignore mathjax_ignore" }); // MathJax leaves labels alone
  root.addEventListener("keydown", keepFromNotebook);
  const store = new Store(model, live, draw);
  const problem = h("p", { role: "alert" });
  const dismiss = button("Dismiss", () => store.send("dismiss"));
  const banner = h("div", { class: "caviz-problem" }, problem, dismiss);
  const loading = h("p", { class: "caviz-muted", role: "status" });
  const start = h(
    "div",
    { class: "caviz-stack" },
    h("strong", {}, "Choose data to explore"),
    live && sources(store),
  );
  let explorer: Part | undefined;
  let title = "";

  function draw() {
    const [snapshot, state] = [model.get("_snapshot"), store.state];
    applyTheme(root, model.get("theme"), store.setup.charts.themes);
    setText(problem, snapshot.problem);
    setText(loading, snapshot.loading ? "Loading…" : "");
    banner.hidden = !snapshot.problem;
    dismiss.hidden = snapshot.status === "error";
    if (!state) return;
    if (!explorer) {
      explorer = build(store, root);
      start.replaceWith(explorer.element);
    }
    if (title !== state.scene.title) Object.assign(store.local, { zoom: NO_ZOOM, hover: null });
    title = state.scene.title;
    explorer.update({ ...state, ...store.local });
  }

  root.append(start, banner, loading);
  parent.append(root);
  const stopWatching = watchTheme(store.schedule);
  window.addEventListener("resize", store.schedule);
  draw();
  store.schedule(); // a host may attach the view only after this call
  return () => {
    stopWatching();
    window.removeEventListener("resize", store.schedule);
    store.destroy();
    explorer?.destroy?.();
    root.remove();
  };
}

function build(store: Store, root: HTMLElement): Part {
  return group(
    "caviz-stack",
    heading(),
    modeBoxes(store, true),
    toolbar(store),
    runControls(store),
    panelGrid(store),
    legend(store),
    group(
      "",
      text("caviz-muted caviz-line", (state) => `${errorSentence(state)} ${ratioSentence(state)}`.trim()),
      text("caviz-flag", cautionSentence),
      text("", tallySentence),
      text("caviz-muted", (state) => hullSentence(state, store.live)),
      text("caviz-verdict", (state) => comparisonSentence(state, store.live), { role: "status" }),
    ),
    drawers(store, {
      More: () => moreOptions(store),
      Table: () => pointTable(store),
      Inertia: () => scree(store),
      Convergence: () => trace(store),
      Export: () => exportButtons(store, root),
      ...(store.live && { Data: () => group("", sources(store)) }),
    }),
  );
}

/** A notebook would take arrows, letters and the space bar for its own shortcuts. */
function keepFromNotebook(event: KeyboardEvent) {
  const forNotebook = event.ctrlKey || event.metaKey || event.key === "Escape";
  if (!forNotebook && !(event.key === "Enter" && event.shiftKey)) event.stopPropagation();
}
