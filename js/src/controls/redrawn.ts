/** While stepping through a small table: the latest resample, beside the map. */

import { count, h } from "../dom";
import type { Part } from "../state";

export function redrawnTable(): Part {
  const element = h("div", {
    class: "caviz-redrawn",
    role: "group",
    "aria-label": "The resample",
    tabindex: 0,
  });
  let shown: unknown;
  return {
    element,
    update({ snapshot, drawer }) {
      const { table } = snapshot.redrawn ?? {};
      element.hidden = drawer !== "" || !table;
      if (element.hidden || !table || table === shown) return;
      shown = table;
      const cell = ([old, now]: number[]) => {
        const change = now === old ? "=" : `${now > old ? "+" : "−"}${count(Math.abs(now - old))}`;
        return h("td", {}, count(now), h("small", {}, change));
      };
      const head = (scope: string) => (name: string) => h("th", { scope, dir: "auto" }, name);
      element.replaceChildren(
        h(
          "table",
          {},
          h("caption", {}, `Resample ${count(snapshot.n)}, and its change from the sample`),
          h("tr", {}, h("td"), ...table.columns.map(head("col"))),
          ...table.rows.map((name, i) => h("tr", {}, head("row")(name), ...table.cells[i].map(cell))),
        ),
      );
    },
  };
}
