/** How much each point stands out in a panel, and whether it gets its region. */

import { isSelected, type State } from "../state";
import type { Point } from "../types";
import type { Panel } from "./layout";

export interface Standing {
  emphasis: "faded" | "quiet" | "normal" | "active";
  outlined: boolean;
  hidden: boolean;
}

export function matches({ variable, category }: Point, search: string) {
  return `${variable}: ${category}`.toLowerCase().includes(search.trim().toLowerCase());
}

export function standings(state: State, panel: Panel): Standing[] {
  const { contribution, cos2 } = state.scene.planes[panel.plane];
  const searching = state.search.trim() !== "";
  return state.scene.points.map((point, i) => {
    const elsewhere = panel.variable !== undefined && panel.variable !== point.variable;
    const weak =
      (contribution[i] < state.min_contribution && !point.supplementary) || cos2[i] < state.min_cos2;
    const found = searching && matches(point, state.search);
    if (state.hover === i || (!elsewhere && isSelected(state, i))) {
      return { emphasis: "active", outlined: true, hidden: false };
    }
    if (elsewhere || (searching ? !found : weak)) {
      return { emphasis: "faded", outlined: false, hidden: weak && state.hideFaded };
    }
    const outlined = found || panel.variable !== undefined || state.ellipses.includes(point.variable);
    return { emphasis: outlined || !panel.drawn.length ? "normal" : "quiet", outlined, hidden: false };
  });
}
