import { h } from "../../elements/dom.ts";
import { linkTo } from "../../view.ts";

const TABS = { history: "Market rates", models: "Models" };

/** The market's history, and the models' one click further. */
export function historyTabs(curve: string, current: keyof typeof TABS) {
  const links = Object.entries(TABS).map(([view, title]) =>
    h("a", { id: `tab ${view}`, href: linkTo(view, curve), ariaCurrent: view === current ? "page" : null }, title),
  );
  return h("div", { className: "group" }, links);
}
