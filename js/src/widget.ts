/** The bundle's entry: an anywidget, and a page that needs no kernel. */

import type { Model } from "./state";
import type { Traits } from "./types";
import { mount } from "./view";

const FRAME = 50;

/** A factory, so that each widget counts its own views. */
export default () => {
  let views = 0;
  let timer = 0;

  return {
    render({ model, el }: { model: Model; el: HTMLElement }) {
      // Where no thread can reach the page, the page asks for each batch.
      const ask = () => {
        if (timer || !model.get("_snapshot").asks) return;
        timer = window.setTimeout(() => {
          timer = 0;
          if (views) model.send({ type: "tick" });
        }, FRAME);
      };
      const unmount = mount(el, model, true);
      views += 1;
      model.on("change:_snapshot", ask);
      model.send({ type: "shown" });
      ask();
      return () => {
        views -= 1;
        model.off("change:_snapshot", ask);
        unmount();
        if (!views) sayHidden(model);
      };
    },
  };
};

function sayHidden(model: Model) {
  try {
    model.send({ type: "hidden" });
  } catch {
    // The view is going because its kernel has gone, so there is nobody to tell.
  }
}

export function standalone(parent: HTMLElement, traits: Traits) {
  const nothing = () => {};
  const model: Model = {
    get: (name) => traits[name],
    set: (name, value) => {
      traits[name] = value;
    },
    on: nothing,
    off: nothing,
    save_changes: nothing,
    send: nothing,
  };
  mount(parent, model, false);
}
