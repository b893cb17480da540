/** The full-screen button. Where a host forbids that, the view fills its frame instead. */

import { button, svg } from "./dom";
import type { Part, Store } from "./state";

const CORNERS = "M1,5V1H5M9,1H13V5M13,9V13H9M5,13H1V9";

export function fullScreenButton(store: Store, root: HTMLElement): Part {
  const set = (fullScreen: boolean) => {
    root.classList.toggle("caviz-full", fullScreen);
    store.setLocal({ fullScreen });
  };
  const toggle = () => {
    const entering = !store.local.fullScreen;
    set(entering);
    if (entering) root.requestFullscreen?.().catch(() => {});
    else if (root.matches(":fullscreen")) void document.exitFullscreen();
  };
  root.onfullscreenchange = () => set(root.matches(":fullscreen"));
  const element = button("", toggle, { "aria-label": "Full screen", title: "Full screen" });
  const path = svg("path", { d: CORNERS, fill: "none", stroke: "currentColor", "stroke-width": 1.6 });
  element.append(
    svg("svg", { viewBox: "0 0 14 14", width: "1em", height: "1em", "aria-hidden": "true" }, path),
  );
  return {
    element,
    update({ fullScreen }) {
      if (element.ariaPressed !== String(fullScreen)) element.ariaPressed = String(fullScreen);
    },
  };
}
