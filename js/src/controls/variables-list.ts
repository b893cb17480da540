/** The list of columns, or of a table's rows, each with its role. */

import { button, count, h, setText } from "../dom";
import { labelled } from "./inputs";
import { entry, menu, parseClasses, tick } from "./variables-fields";
import type { Column, Edit, Item, Panel } from "./variables-types";

export interface Listing {
  title: string;
  items: (Item | Column)[];
  roles: string[];
  /** Which side of a table these are, unless they are columns of individuals' data. */
  side?: "rows" | "columns";
}

/** What the user has typed, ticked and opened. It outlives a refit. */
export interface Browsing {
  filter: string;
  chosen: Set<string>;
  opened: Set<string>;
  current: string;
}

const POINT_ROLES = ["active", "supplementary", "left out"];
const DESIGN_ROLES = ["weight", "count", "stratum", "cluster"];
const SINGLE_ROLES = ["weight", "count"];

export function listings(panel: Panel): Listing[] {
  const columns = { title: "Columns", items: panel.columns };
  if (panel.layout === "answers") return [{ ...columns, roles: [...POINT_ROLES, ...DESIGN_ROLES] }];
  const rows: Listing = { title: "Rows", items: panel.rows, roles: POINT_ROLES, side: "rows" };
  if (!panel.pair) return [{ ...columns, roles: [...POINT_ROLES, "labels"], side: "columns" }, rows];
  return [
    { ...columns, title: "Data", roles: ["left out", ...DESIGN_ROLES] },
    rows,
    { title: "Columns", items: panel.crossed, roles: POINT_ROLES, side: "columns" },
  ];
}

/** A filter matches a name, a role or a reason. */
export function matches({ name, role, reason }: Item, filter: string) {
  return `${name}\n${role}\n${reason}`.toLowerCase().includes(filter.trim().toLowerCase());
}

const asChoices = (roles: string[]) => roles.map((role): [string, string] => [role, role]);

export function list(listing: Listing, panel: Panel, browsing: Browsing, edit: Edit) {
  const setRole = (names: string[], role: string) => edit("role", { names, role, side: listing.side });
  const isFixed = (item: Item) => panel.layout === "pair" && !listing.side && item.role === "active";
  const lines = listing.items.map(line);
  const shown = () => lines.filter(({ element }) => !element.hidden);
  const choosable = () => shown().filter(({ box }) => !box.disabled);
  const chosen = () => choosable().flatMap(({ item }) => (browsing.chosen.has(item.name) ? [item.name] : []));
  let anchor = "";

  function line(item: Item | Column) {
    const box = tick(`choose ${item.name}`, false, () => {});
    box.ariaLabel = `Select ${item.name}`;
    box.addEventListener("click", (event) => choose(item.name, box.checked, event.shiftKey));
    const roles = asChoices([...new Set([...listing.roles, item.role])]);
    const role = menu(`role ${item.name}`, roles, item.role, (value) => setRole([item.name], value));
    role.ariaLabel = `Role of ${item.name}`;
    role.disabled = box.disabled = isFixed(item);
    const about = ["preview" in item ? item.preview : "", item.reason].filter(Boolean);
    const { offer } = item;
    const element = h(
      "li",
      { "data-role": item.role },
      box,
      h("bdi", { class: "caviz-name", title: item.name }, item.name),
      role,
      h(
        "span",
        { class: "caviz-about", title: about.join("\n") },
        ...about.map((text) => h("bdi", {}, text)),
      ),
    );
    const actions = h("span", { class: "caviz-actions" });
    if (offer) {
      actions.append(
        button(`Use as ${offer}`, () => setRole([item.name], offer), { "data-key": `offer ${item.name}` }),
      );
    }
    element.append(actions);
    if ("preview" in item && !listing.side) addDetails(item, element, actions);
    element.addEventListener("focusin", () => {
      browsing.current = item.name;
      keepOneTabStop();
    });
    return { item, element, box };
  }

  /** Classes, a separator and passive categories, built when they are opened. */
  function addDetails(column: Column, element: HTMLElement, actions: HTMLElement) {
    const isVariable = column.role === "active" || column.role === "supplementary";
    if (!isVariable || (panel.layout === "pair" && !column.numeric)) return;
    let body: HTMLElement | undefined;
    const show = () => {
      const isOpen = browsing.opened.has(column.name);
      toggle.ariaExpanded = String(isOpen);
      body?.remove();
      body = isOpen ? element.appendChild(details(column, panel, edit)) : undefined;
    };
    const flip = () => {
      if (!browsing.opened.delete(column.name)) browsing.opened.add(column.name);
      show();
      body?.scrollIntoView({ block: "nearest" });
    };
    const nPassive = panel.passive.filter(([name]) => name === column.name).length;
    const isMeasurement = column.numeric && (column.classes !== "" || !column.categories.length);
    const text = isMeasurement ? "Classes" : column.split ? "Split" : "Categories";
    const toggle = button(nPassive ? `${nPassive} passive` : text, flip, {
      "data-key": `open ${column.name}`,
      "aria-label": `${nPassive ? `${nPassive} passive categories` : text} of ${column.name}`,
    });
    actions.append(toggle);
    show();
  }

  /** With Shift, everything from the last click to this one. */
  function choose(name: string, checked: boolean, range: boolean) {
    const names = choosable().map(({ item }) => item.name);
    const ends = [name, range && names.includes(anchor) ? anchor : name].map((end) => names.indexOf(end));
    chooseAll(names.slice(Math.min(...ends), Math.max(...ends) + 1), checked);
    anchor = name;
  }

  function chooseAll(names: string[], checked: boolean) {
    for (const name of names) browsing.chosen[checked ? "add" : "delete"](name);
    refresh();
  }

  /** Tab passes through one line only, and the arrow keys choose which. */
  function keepOneTabStop() {
    const current = shown().find(({ item }) => item.name === browsing.current) ?? shown()[0];
    for (const { element } of lines) {
      const index = element === current?.element ? 0 : -1;
      for (const control of element.querySelectorAll<HTMLElement>("[data-key]")) control.tabIndex = index;
    }
  }

  function refresh() {
    for (const { item, element, box } of lines) {
      element.hidden = !matches(item, browsing.filter);
      box.checked = browsing.chosen.has(item.name);
    }
    const n = chosen().length;
    all.checked = n > 0 && n === choosable().length;
    all.indeterminate = n > 0 && !all.checked;
    together.hidden = n === 0;
    for (const option of together.options) option.disabled = n > 1 && SINGLE_ROLES.includes(option.value);
    setText(together.options[0], `Role of these ${count(n)}…`);
    const [visible, total] = [count(shown().length), count(lines.length)];
    setText(
      tally,
      n ? "" : visible === total ? `${total} ${listing.side ?? "columns"}` : `${visible} of ${total}`,
    );
    keepOneTabStop();
  }

  const all = tick("all", false, (checked) =>
    chooseAll(
      choosable().map(({ item }) => item.name),
      checked,
    ),
  );
  all.ariaLabel = "Select all that are shown";
  const filter = h("input", {
    type: "search",
    placeholder: "Filter",
    "aria-label": "Filter",
    "data-key": "filter",
  });
  filter.value = browsing.filter;
  filter.addEventListener("input", () => {
    browsing.filter = filter.value;
    refresh();
  });
  const together = menu("together", [["", ""], ...asChoices(listing.roles)], "", (role) => {
    if (!role) return;
    setRole(chosen(), role);
    all.focus();
    chooseAll([...browsing.chosen], false);
  });
  together.ariaLabel = "Role of the selected";
  const tally = h("span", { class: "caviz-muted", role: "status" });
  const items = h(
    "ul",
    { class: "caviz-roles", "aria-label": listing.title },
    ...lines.map(({ element }) => element),
  );
  items.addEventListener("keydown", (event) => {
    const target = event.target as HTMLElement;
    const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 }[event.key];
    if (!step || target.matches("select, [type=text]")) return;
    const open = choosable();
    const at = open.findIndex(({ element }) => element.contains(target));
    open[Math.max(0, Math.min(open.length - 1, at + step))]?.box.focus();
    event.preventDefault();
  });
  refresh();
  return [h("div", { class: "caviz-roles-head" }, all, filter, tally, together), items];
}

function details(column: Column, panel: Panel, edit: Edit) {
  const { name } = column;
  const body = h("div", { class: "caviz-details" });
  const send = (kind: string) => (value: unknown) => edit(kind, { name, value });
  if (column.numeric) {
    const expected = "Give a number of classes, or three or more rising edges.";
    const hint = { placeholder: "4, or edges: 0, 30, 60, 120", expected };
    body.append(
      labelled(
        "Cut into classes",
        entry(`classes ${name}`, column.classes, hint, parseClasses, send("classes")),
      ),
    );
  }
  if (column.role === "active" && column.categories.length) {
    const boxes = column.categories.map((category) => {
      const isPassive = panel.passive.some((pair) => pair[0] === name && pair[1] === category);
      const change = (value: boolean) => edit("passive", { name, category, value });
      return h("label", {}, tick(`passive ${name} ${category}`, isPassive, change), h("bdi", {}, category));
    });
    const legend = h("legend", {}, "Passive: shown, but shaping no axis");
    body.append(h("fieldset", {}, legend, ...boxes));
  }
  if (!column.numeric && (column.split || column.categories.some((category) => /[;,|/+]/.test(category)))) {
    const hint = { placeholder: "a sign, such as ;" };
    body.append(
      labelled("Split answers at", entry(`split ${name}`, column.split, hint, String, send("split"))),
    );
  }
  return body;
}
