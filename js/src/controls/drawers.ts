/** A row of buttons that each open one section. A closed section does not exist, and costs nothing. */

import { button, h } from "../dom";
import type { Part, Store } from "../state";

export function drawers(store: Store, sections: Record<string, () => Part>): Part {
  const content = h("div", { class: "caviz-drawer" });
  let open: Part | undefined;
  const buttons = Object.entries(sections).map(([name, build]) => {
    const toggle = () => {
      const opening = own.getAttribute("aria-expanded") === "false";
      for (const each of buttons) each.setAttribute("aria-expanded", String(opening && each === own));
      open?.destroy?.();
      open = opening ? build() : undefined;
      content.replaceChildren(...(open ? [open.element] : []));
      if (store.state) open?.update(store.state);
    };
    const own = button(name, toggle, { "aria-expanded": "false" });
    return own;
  });
  return {
    element: h("div", {}, h("div", { class: "caviz-tabs" }, ...buttons), content),
    update: (state) => open?.update(state),
    destroy: () => open?.destroy?.(),
  };
}
