/** The run: its progress and buttons in the toolbar, and its drawer. */

import { button, count, h, percent, setText } from "../dom";
import { checkedModes, findRegions, levelIndex, unpack } from "../regions";
import { errorSentence, progressSentence, timeLeft } from "../sentences";
import type { Part, State, Store } from "../state";
import type { Snapshot } from "../types";
import { group, keyed, select, text } from "./inputs";
import { inset } from "./insets";

const MORE = 1000;
const SILENCE = 8000;

export function runButtons(store: Store): Part {
  const send = (type: string) => () => store.send(type);
  const toggle = button("Pause", () => store.send(toggle.textContent === "Pause" ? "pause" : "resume"));
  const step = button("Step", send("step"), { title: "Draw one resample and show where it puts the points" });
  const shuffle = button("Shuffle", send("shuffle"), {
    title: "Mix up each variable, and see pure noise beside the real map",
  });
  const back = button("Back to the data", send("unshuffle"));
  const sample = button("New sample", send("sample"));
  const buttons = [toggle, step, shuffle, back, sample];
  for (const each of buttons) each.disabled = !store.live;
  return {
    element: h("div", { class: "caviz-field caviz-end" }, ...(store.kernel === "none" ? [] : buttons)),
    update({ snapshot: { status }, scene }) {
      setText(toggle, status === "paused" || status === "error" ? "Resume" : "Pause");
      if (status === "done" && toggle.matches(":focus")) step.focus();
      toggle.hidden = status === "done";
      shuffle.hidden = !scene.canShuffle || scene.sampled;
      back.hidden = !scene.shuffled;
      sample.hidden = !scene.sampled;
    },
  };
}

export function progress(): Part {
  const [bar, words] = [h("progress", { "aria-label": "Replicates" }), h("span")];
  return {
    element: h("div", { class: "caviz-progress" }, words, bar),
    update({ snapshot }) {
      if (bar.max !== snapshot.target || bar.value !== snapshot.n)
        [bar.max, bar.value] = [snapshot.target, snapshot.n];
      const left = timeLeft(snapshot);
      setText(
        words,
        left ? `${count(snapshot.n)} of ${count(snapshot.target)}, ${left}` : progressSentence(snapshot),
      );
    },
  };
}

/** A kernel that is busy, or that went unnoticed, leaves a picture from halfway. */
export function silenceNotice(): Part {
  const element = h("p", { class: "caviz-flag" });
  const notice =
    "This picture is unfinished, and the kernel has been silent for a while. If none is running, run the cell again.";
  let last: Snapshot | undefined;
  let timer = 0;
  return {
    element,
    update({ snapshot }) {
      if (snapshot === last) return;
      last = snapshot;
      clearTimeout(timer);
      setText(element, "");
      if (snapshot.status === "running") timer = window.setTimeout(() => setText(element, notice), SILENCE);
    },
    destroy: () => clearTimeout(timer),
  };
}

export function runDrawer(store: Store): Part {
  const more = button("More replicates", () => store.send("extend", { n: MORE }), {
    title: `Add ${count(MORE)}`,
  });
  const seed = button("New seed", () => store.send("seed"));
  const buttons: Part = {
    element: h("div", { class: "caviz-field" }, more, seed),
    update({ scene, snapshot }) {
      buttons.element.hidden = !scene.canReseed;
      seed.title = `The seed is ${snapshot.seed}`;
    },
  };
  const critical = select(
    "Critical values",
    { bootstrap: "Bootstrap", chi2: "Chi-squared" },
    (state) => state.critical,
    (value) => store.set("critical", value),
  );
  return group(
    "caviz-stack",
    text("", errorSentence),
    store.live && buttons,
    trace(store),
    text("caviz-muted", ({ scene }) => scene.design.text),
    text("caviz-muted", refusals),
    store.live && designPicker(store),
    store.live && critical,
  );
}

/** Why a button is missing. */
function refusals({ scene: { design, canShuffle, canReseed } }: State) {
  const named = `the “${design.name.replace("_", " ")}” design`;
  return [
    !canShuffle && `Shuffle is not offered for these data under ${named}: it needs whole individuals to mix.`,
    !canReseed && `There are no more replicates, since ${named} has only the resamples that you gave.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function trace(store: Store): Part {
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

/** The user's own resamples are not for the page to replace. */
function designPicker(store: Store): Part {
  return keyed(
    ({ scene }) => [scene.designs, scene.designs.includes(scene.design.name)],
    ({ scene: { design, designs } }) => {
      if (designs.length < 2 || !designs.includes(design.name)) return group("caviz-contents");
      const choices = Object.fromEntries(
        designs.map((name) => [name, name[0].toUpperCase() + name.slice(1).replace("_", " ")]),
      );
      return select(
        "Resampling",
        choices,
        ({ scene }) => scene.design.name,
        (name) => store.send("resampling", { name }),
      );
    },
  );
}
