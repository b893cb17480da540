/** The progress bar and the buttons that steer the run. */

import { button, count, h, setText } from "../dom";
import { progressSentence } from "../sentences";
import type { Part, State, Store } from "../state";
import type { Snapshot } from "../types";

const MORE = 1000;
const SILENCE = 8000;

export function runControls(store: Store): Part {
  const bar = h("progress", { "aria-label": "Replicates" });
  const words = h("span");
  const silent = h("p", { class: "caviz-flag" });
  const send = (type: string) => () => store.send(type);
  const toggle = button("Pause", () => store.send(last?.snapshot.status === "running" ? "pause" : "resume"));
  const step = button("Step", send("step"), { title: "Draw one resample and show where it puts the points" });
  const more = button("More replicates", () => store.send("extend", { n: MORE }), {
    title: `Add ${count(MORE)}`,
  });
  const seed = button("New seed", send("seed"));
  const shuffle = button("Shuffle", send("shuffle"), {
    title: "Permute each variable, to see what pure noise looks like",
  });
  const back = button("Back to the data", send("unshuffle"));
  const sample = button("New sample", send("sample"));
  const buttons = h(
    "div",
    { class: "caviz-field caviz-end" },
    toggle,
    step,
    more,
    seed,
    shuffle,
    back,
    sample,
  );
  let last: State | undefined;
  let timer = 0;

  /** A saved notebook may hold a run's picture from halfway, with nothing behind it any more. */
  function watch({ status }: Snapshot) {
    clearTimeout(timer);
    setText(silent, "");
    if (status !== "running") return;
    const notice =
      "This picture is unfinished, and the kernel has been silent for a while. If none is running, run " +
      "the cell again; .chart() gives a finished picture that needs no kernel.";
    timer = window.setTimeout(() => setText(silent, notice), SILENCE);
  }

  return {
    element: h(
      "div",
      {},
      h("div", { class: "caviz-row" }, h("div", { class: "caviz-field" }, bar, words), store.live && buttons),
      silent,
    ),
    update(state) {
      const { snapshot, scene } = state;
      if (snapshot !== last?.snapshot) watch(snapshot);
      last = state;
      bar.max = snapshot.target;
      bar.value = snapshot.n;
      setText(words, progressSentence(snapshot));
      setText(toggle, snapshot.status === "paused" || snapshot.status === "error" ? "Resume" : "Pause");
      toggle.disabled = snapshot.status === "done";
      step.disabled = snapshot.n >= snapshot.target;
      seed.title = `The seed is ${snapshot.seed}`;
      more.hidden = seed.hidden = !scene.canReseed;
      shuffle.hidden = !scene.canShuffle;
      back.hidden = !scene.shuffled;
      sample.hidden = !scene.sampled;
    },
    destroy: () => clearTimeout(timer),
  };
}
