/** The Variables drawer: what each column of the data is used for. */

import { button, count, h } from "../dom";
import type { State } from "../state";
import { type Browsing, list, listings } from "./variables-list";
import { analysisSettings, fileSettings } from "./variables-settings";
import type { Edit, Panel } from "./variables-types";

/** Sends a message to the kernel, where `Actions.job` gets it. */
export type Send = (type: string, details?: object) => void;

export interface Mounted {
  /** Called on every redraw. `panel` is `Subject.panel`. `state` is null while no data could be fitted. */
  update(panel: unknown, state: State | null): void;
  destroy?(): void;
}

const newBrowsing = (): Browsing => ({ filter: "", chosen: new Set(), opened: new Set(), current: "" });

export function mountVariables(host: HTMLElement, send: Send): Mounted {
  const element = h("div", { class: "caviz-variables", "data-lm-suppress-shortcuts": "true" });
  host.append(element);
  let panel: Panel | undefined;
  let [written, problem, names] = ["", "", ""];
  let [browsing, tab, showsFile] = [newBrowsing(), 0, false];
  const edit: Edit = (kind, details) => send("variables", { edit: kind, fitted: panel?.fitted, ...details });

  function content(shown: Panel) {
    const file = shown.file && fileSettings(shown.file, edit);
    if (!shown.columns.length) return [file || ""];
    const all = listings(shown).filter(({ items }) => items.length);
    const tabs = all.map(({ title }, i) => {
      const open = () => {
        [browsing, tab] = [newBrowsing(), i];
        rebuild();
      };
      return button(title, open, { "aria-pressed": String(i === tab), "data-key": `tab ${title}` });
    });
    const reading =
      file && h("details", {}, h("summary", { "data-key": "file" }, "How the file is read"), file);
    if (reading) {
      reading.open = showsFile;
      reading.addEventListener("toggle", () => (showsFile = reading.open));
    }
    return [
      analysisSettings(shown, edit),
      reading || "",
      tabs.length > 1 ? h("div", { class: "caviz-sides" }, ...tabs) : "",
      ...list(all[tab] ?? all[0], shown, browsing, edit),
      shown.hidden
        ? h("p", { class: "caviz-muted" }, `${count(shown.hidden)} more are not listed. Name them in code.`)
        : "",
    ];
  }

  /** Keeps the focus, half-typed text and the scroll position. */
  function rebuild() {
    if (!panel) return;
    const active = (element.getRootNode() as Document | ShadowRoot).activeElement;
    const focused = active instanceof HTMLElement && element.contains(active) ? active : undefined;
    const scroller = element.closest(".caviz-drawer") ?? host;
    const top = scroller.scrollTop;
    const typed = focused instanceof HTMLInputElement && focused.type === "text" ? focused : undefined;
    if (typed) typed.readOnly = true; // it loses the focus here, which must not count as entering it
    element.replaceChildren(...content(panel));
    scroller.scrollTop = top;
    const controls = [...element.querySelectorAll<HTMLElement>("[data-key]")];
    const withKey = (key?: string) =>
      controls.find((control) => control.dataset.key === key && !control.closest("[hidden]"));
    const same = focused && withKey(focused.dataset.key);
    // An edit may take away its own control, or move its line out of the filter.
    if (focused)
      (same ?? withKey(`role ${browsing.current}`) ?? withKey("filter"))?.focus({ preventScroll: true });
    if (same instanceof HTMLInputElement && typed) {
      if (typed.value !== typed.defaultValue) same.value = typed.value;
      same.setSelectionRange(typed.selectionStart, typed.selectionEnd);
    }
  }

  return {
    update(next, state) {
      // A refused edit leaves the panel as it was, so its inputs must go back.
      const refused = Boolean(state?.snapshot.problem) && state?.snapshot.problem !== problem;
      problem = state?.snapshot.problem ?? "";
      if (next == null || (next === panel && !refused)) return;
      panel = next as Panel;
      const text = JSON.stringify(panel);
      if (text === written && !refused) return;
      written = text;
      const shape = JSON.stringify([panel.layout, panel.columns.map(({ name }) => name)]);
      if (shape !== names) [browsing, tab, names] = [newBrowsing(), 0, shape];
      rebuild();
    },
  };
}
