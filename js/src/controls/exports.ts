/** The export buttons. */

import { button, download, h, setText, uniqueId } from "../dom";
import { code, picture, rasterise } from "../export";
import type { Part, State, Store } from "../state";

export function exportButtons(store: Store, root: HTMLElement): Part {
  const listing = h("pre", { tabindex: 0, role: "group", "aria-label": "Code" });
  const said = h("span", { class: "caviz-muted", role: "status" });
  const token = uniqueId(); // every view of the widget hears the kernel's answer
  let state: State;

  const onMessage = (message: { token?: string; text: string }) => {
    if (message.token === token)
      download("caviz-regions.csv", new Blob([message.text], { type: "text/csv" }));
  };
  store.model.on("msg:custom", onMessage);

  async function copy() {
    try {
      await navigator.clipboard.writeText(code(state, store.setup));
      setText(said, "Copied.");
    } catch {
      getSelection()?.selectAllChildren(listing);
      setText(said, "The browser keeps its clipboard closed. The code is selected: copy it yourself.");
    }
  }

  const image = () => picture(root, state, store.setup);
  const buttons = h(
    "div",
    { class: "caviz-row" },
    button("Save SVG", () => download("caviz-map.svg", image())),
    button("Save PNG", async () => download("caviz-map.png", await rasterise(image()))),
    store.live && button("Save CSV", () => store.send("csv", { token })),
    button("Copy code", copy),
    said,
  );
  return {
    element: h("div", { class: "caviz-stack" }, buttons, listing),
    update(next) {
      state = next;
      const text = code(state, store.setup);
      if (text !== listing.textContent) setText(said, "");
      setText(listing, text);
    },
    destroy: () => store.model.off("msg:custom", onMessage),
  };
}
