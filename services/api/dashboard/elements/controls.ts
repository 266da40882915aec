// Menus, fields and buttons. Each has an id, which keeps the focus on it when the view is drawn again.
import { mayWrite } from "../client.ts";
import { type Child, h, pageElement } from "./dom.ts";

const TOAST_MS = 8000;

/** A value that is its own label, or a value and its label. */
export type Option = string | readonly [value: string, label: string];

const valueAndLabel = (option: Option) => (typeof option === "string" ? ([option, option] as const) : option);

export function menu(name: string, options: readonly Option[], chosen: string, onChange?: (value: string) => void) {
  const items = options
    .map(valueAndLabel)
    .map(([value, text]) => h("option", { value, defaultSelected: value === chosen }, text));
  const element = h("select", { id: `choose ${name}`, ariaLabel: name }, items);
  element.onchange = () => onChange?.(element.value);
  return element;
}

export const labelled = (label: string, control: Child) => h("label", {}, h("span", {}, label), control);

export function select(label: string, options: readonly Option[], chosen: string, onChange: (value: string) => void) {
  return labelled(label, menu(label, options, chosen, onChange));
}

/** A row of buttons, of which those that are `chosen` are shown pressed. */
export function buttonGroup(
  name: string,
  options: readonly Option[],
  chosen: string | readonly string[],
  onPress: (value: string) => void,
) {
  const buttons = options.map(valueAndLabel).map(([value, text]) => {
    const ariaPressed = String([chosen].flat().includes(value));
    return h("button", { type: "button", id: `${name} ${value}`, ariaPressed, onclick: () => onPress(value) }, text);
  });
  return h("div", { className: "group", role: "group", ariaLabel: name }, buttons);
}

export function input(name: string, defaultValue: string, properties: Partial<HTMLInputElement> = {}) {
  return h("input", { id: `enter ${name}`, ariaLabel: name, defaultValue, ...properties });
}

export function button(label: string, onclick: () => void, key = "") {
  return h("button", { type: "button", id: `${label} ${key}`, onclick }, label);
}

/** Fields in a row, which Enter or the button submits. */
export function form(buttonLabel: string, fields: Child, onSubmit: () => void, key = "") {
  function onsubmit(event: Event) {
    event.preventDefault();
    onSubmit();
  }
  return h(
    "form",
    { className: "bar", onsubmit },
    fields,
    h("button", { id: `submit ${buttonLabel} ${key}` }, buttonLabel),
  );
}

let toastTimer: number | undefined;

export function toast(text: string): void {
  const element = pageElement("#toast");
  element.textContent = text;
  window.clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => element.replaceChildren(), TOAST_MS);
}

/** Calls the API, and says how that went. */
export async function act(doneText: string, call: () => Promise<unknown>): Promise<void> {
  try {
    await call();
    toast(doneText);
  } catch (error) {
    toast((error as Error).message);
  }
}

/** A button that changes something. Someone who may only read gets none. */
export function actionButton(label: string, key: string, doneText: string, call: () => Promise<unknown>) {
  return mayWrite() && button(label, () => act(doneText, call), key);
}

/** Asks before it calls. */
export function confirmed(question: string, call: () => Promise<unknown>) {
  return async () => {
    if (!confirm(question)) throw new Error("Nothing was changed.");
    return call();
  };
}
