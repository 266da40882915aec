// Elements from text. Nothing here parses HTML, so users' names stay text.

/** False, null and undefined add nothing, so a child may be written as `condition && element`. */
export type Child = Node | string | number | false | null | undefined | readonly Child[];

function nodesOf(child: Child): (Node | string)[] {
  if (child === false || child === null || child === undefined) return [];
  if (Array.isArray(child)) return child.flatMap(nodesOf);
  return [child instanceof Node ? child : String(child)];
}

/** Replaces what the element holds. */
export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...nodesOf(children));
}

/** Makes an element, as hyperscript's function of this name does. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[NoInfer<Tag>]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  fill(element, children);
  return element;
}

/** An element of index.html. */
export function pageElement(selector: string): HTMLElement {
  const element = document.querySelector<HTMLElement>(selector);
  if (!element) throw new Error(`The page has no ${selector}.`);
  return element;
}

export const box = (className: string, ...children: Child[]) => h("div", { className }, children);

/** A paragraph in grey. */
export const quiet = (...children: Child[]) => h("p", { className: "quiet" }, children);
export const notice = (...children: Child[]) => h("p", { className: "notice" }, children);
export const link = (href: string, ...children: Child[]) => h("a", { href }, children);

export type Verdict = "good" | "warn" | "bad" | "plain";

export const badge = (text: string, verdict: Verdict) => h("span", { className: `badge ${verdict}` }, text);

/** A value under its label, and above a remark. */
export function figure(label: string, value: Child, remark?: Child) {
  const below = remark && h("span", { className: "quiet" }, remark);
  return h("div", {}, h("span", { className: "quiet" }, label), h("b", {}, value), below);
}

/** Closed at first. Its id keeps it open when the view is drawn again. */
export function disclosure(title: string, ...children: Child[]) {
  return h("details", { id: `details ${title}` }, h("summary", { id: `open ${title}` }, title), children);
}
