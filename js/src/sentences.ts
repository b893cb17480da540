/** The run's figures in plain words. */

import { count, percent } from "./dom";
import { byPoint, checkedModes, findRegions, leadingMode, levelIndex, size, unpack } from "./regions";
import type { State } from "./state";
import type { Snapshot } from "./types";

export function progressSentence({ n, target, status }: Snapshot) {
  if (n >= target) return `${count(n)} replicates`;
  return `${count(n)} of ${count(target)} replicates, ${status === "running" ? "unfinished" : "paused"}`;
}

export function errorSentence(state: State) {
  const [[mode, regions], level] = [leadingMode(state), levelIndex(state)];
  const fewest = state.snapshot.fewest[level];
  if (!mode.resamples) return "This mode needs no replicates, so another seed would change nothing.";
  if (regions.n < fewest) {
    return `Too few replicates for the ${percent(state.level, 3)} level: it needs about ${count(fewest)}.`;
  }
  const error = unpack(regions.error)[level];
  if (!Number.isFinite(error)) return "";
  return `Another seed would change a typical region's width by about ${percent(error, error < 0.02 ? 1 : 0)}.`;
}

/** How each other checked mode's regions compare in size with the first one's. */
export function ratioSentence(state: State) {
  const [[first, base], level] = [leadingMode(state), levelIndex(state)];
  const isInterval = state.scene.planes[0].axes.length === 1;
  const parts = checkedModes(state).flatMap((mode) => {
    const regions = findRegions(state, mode);
    if (!regions || mode === first) return [];
    const ratios = byPoint(regions)
      .map((region, i) => size(region, level, isInterval) / size(byPoint(base)[i], level, isInterval))
      .filter((ratio, i) => Number.isFinite(ratio) && (!base.doubts[i] || base.doubts[i] === base.caution))
      .sort((a, b) => a - b);
    const median = (ratios[(ratios.length - 1) >> 1] + ratios[ratios.length >> 1]) / 2;
    return ratios.length ? [`${mode.label} ${median.toFixed(2)}`] : [];
  });
  return parts.length
    ? `Median ${isInterval ? "length" : "area"} relative to ${first.label}: ${parts.join(", ")}.`
    : "";
}

export function cautionSentence(state: State) {
  const cautions = state.snapshot.panels
    .filter((each) => state.modes.includes(each.mode))
    .map((each) => each.caution);
  return [...new Set(cautions)].join(" ").trim();
}

export function tallySentence(state: State) {
  const level = Math.min(99, Math.round(100 * state.level));
  const parts = checkedModes(state).flatMap((mode) => {
    const tally = findRegions(state, mode)?.tally;
    if (!tally?.samples) return [];
    const hits = tally.hits[level - 50];
    const samples = `${count(tally.samples)} sample${tally.samples > 1 ? "s" : ""}`;
    return [
      `${mode.label} ${count(hits)} of ${count(tally.points)} (${percent(hits / tally.points)}, ${samples})`,
    ];
  });
  return parts.length ? `True points inside their ${level}% region: ${parts.join("; ")}.` : "";
}

export function comparisonSentence({ selection, level, snapshot }: State, live: boolean) {
  if (selection.length === 1 && live) return "Select a second point to test whether the two differ.";
  if (selection.length !== 2) return "";
  const { madeFor } = snapshot;
  if (JSON.stringify([madeFor.selection, madeFor.level]) === JSON.stringify([selection, level])) {
    return snapshot.comparison;
  }
  return live ? "Comparing…" : "Testing these two points at this level needs the live widget.";
}

export function hullSentence({ layers, level, snapshot }: State, live: boolean) {
  const stale = !live && layers.includes("hulls") && level !== snapshot.madeFor.level;
  return stale ? `This file has hulls for the ${percent(snapshot.madeFor.level, 3)} level only.` : "";
}
