/** Buttons that each open one section beside the map. A closed section does not exist, and costs nothing. */

import { button, h, uniqueId } from "../dom";
import type { Part, State, Store } from "../state";

export interface Section {
  build(): Part;
  offered?(state: State): boolean;
  wide?: boolean;
}

export function drawers(
  store: Store,
  sections: Record<string, Section>,
): { tabs: HTMLElement; drawer: Part } {
  const element = h("section", { class: "caviz-drawer", id: uniqueId(), tabindex: 0 });
  let open: Part | undefined;
  let shown = "";
  const buttons = Object.keys(sections).map((name) => {
    const toggle = () => {
      store.setLocal({ drawer: store.local.drawer === name ? "" : name });
      store.drawNow();
    };
    return [name, button(name, toggle, { "aria-expanded": "false", "aria-controls": element.id })] as const;
  });

  function update(state: State) {
    const offered = (name: string) => sections[name]?.offered?.(state) ?? name in sections;
    const name = offered(state.drawer) ? state.drawer : "";
    for (const [each, own] of buttons) own.hidden = !offered(each);
    element.hidden = !name;
    if (name !== shown) {
      for (const [each, own] of buttons) own.ariaExpanded = String(each === name);
      open?.destroy?.();
      [open, shown] = [sections[name]?.build(), name];
      element.replaceChildren(...(open ? [open.element] : []));
      element.ariaLabel = name;
      element.classList.toggle("caviz-wide", Boolean(sections[name]?.wide));
    }
    open?.update(state);
  }

  return {
    tabs: h("div", { class: "caviz-tabs" }, ...buttons.map(([, own]) => own)),
    drawer: { element, update, destroy: () => open?.destroy?.() },
  };
}
