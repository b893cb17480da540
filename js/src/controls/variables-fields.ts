/** Inputs of the Variables drawer. Each has a `data-key`, by which it gets the focus back after a refit. */

import { h } from "../dom";

const KEYBOARD_PAUSE = 700;

/** A menu. Arrow keys pass through other choices, so one made by keyboard counts after a pause or on Enter. */
export function menu(
  key: string,
  choices: [value: string, text: string][],
  value: string,
  change: (value: string) => void,
) {
  const options = choices.map(([each, text]) => h("option", { value: each }, text));
  const element = h("select", { "data-key": key }, ...options);
  element.value = value;
  let [sent, byKeyboard] = [value, false];
  let timer: ReturnType<typeof setTimeout> | undefined;
  const send = () => {
    clearTimeout(timer);
    if (element.value === sent) return;
    sent = element.value;
    change(sent);
  };
  element.addEventListener("pointerdown", () => (byKeyboard = false));
  element.addEventListener("keydown", (event) => {
    byKeyboard = event.key !== "Enter";
    if (!byKeyboard) send();
  });
  element.addEventListener("blur", send);
  element.addEventListener("change", () => {
    clearTimeout(timer);
    if (byKeyboard) timer = setTimeout(send, KEYBOARD_PAUSE);
    else send();
  });
  return element;
}

/** A line of text that counts on Enter or on leaving it. `parse` gives undefined for what is not usable. */
export function entry<T>(
  key: string,
  value: string,
  hint: { placeholder: string; expected?: string },
  parse: (text: string) => T | undefined,
  change: (value: T) => void,
) {
  const element = h("input", { type: "text", "data-key": key, placeholder: hint.placeholder, value });
  element.addEventListener("input", () => element.setCustomValidity(""));
  const send = () => {
    if (element.readOnly || element.value === element.defaultValue) return;
    const parsed = parse(element.value.trim());
    if (parsed === undefined) return element.setCustomValidity(hint.expected ?? "");
    element.defaultValue = element.value;
    change(parsed);
  };
  element.addEventListener("blur", send);
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    send();
    element.reportValidity();
  });
  return element;
}

export function tick(key: string, checked: boolean, change: (checked: boolean) => void) {
  const element = h("input", { type: "checkbox", "data-key": key });
  element.checked = checked;
  element.addEventListener("change", () => change(element.checked));
  return element;
}

/** Null for an empty text. Separators of thousands are allowed. */
export function parseWhole(text: string): number | null | undefined {
  if (!text) return null;
  return /^(\d+|\d{1,3}([,.' ]\d{3})+)$/.test(text) ? Number(text.replace(/\D/g, "")) : undefined;
}

/** A number of classes, their rising edges, or null for none. */
export function parseClasses(text: string): number | number[] | null | undefined {
  if (!text) return null;
  const numbers = text
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map(Number);
  if (!numbers.every(Number.isFinite)) return undefined;
  if (numbers.length === 1) return Number.isInteger(numbers[0]) && numbers[0] > 1 ? numbers[0] : undefined;
  return numbers.length > 2 && numbers.every((edge, i) => !i || edge > numbers[i - 1]) ? numbers : undefined;
}
