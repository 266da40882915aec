// Puts a view on the page, and keeps the user's focus and scroll positions.
import { drawCharts } from "./charts.ts";
import { box, type Child, fill, h, pageElement } from "./dom.ts";
import { navigationLink, type PageContent, VIEW_NAMES } from "./router.ts";
import { simulatedBadge } from "./view.ts";

const main = pageElement("main");
const navigation = pageElement("nav");
const headingArea = h("div");
const persistentArea = h("div");
const bodyArea = h("div");
main.append(headingArea, persistentArea, bodyArea);

const titleOf = (view: string) => view.charAt(0).toUpperCase() + view.slice(1);
const scrollingTables = () => [...main.querySelectorAll(".scroll")];

function fillNavigation(current: string): void {
  const links = VIEW_NAMES.map((view) => {
    const ariaCurrent = view === current ? "page" : null;
    return h("a", { id: `to ${view}`, href: navigationLink(view), ariaCurrent }, titleOf(view));
  });
  fill(navigation, links);
}

function fillHeading(view: string, { summary, controls }: PageContent): void {
  const title = summary ? `${titleOf(view)}: ${summary.curve}` : titleOf(view);
  document.title = `${title} · Tenorline`;
  const heading = h("h1", {}, title, " ", summary && simulatedBadge(summary));
  fill(headingArea, box("bar", heading, controls));
}

function fillBody(body: Child): void {
  // The old height holds the page's scroll position until the charts have theirs.
  bodyArea.style.minHeight = `${bodyArea.offsetHeight}px`;
  fill(bodyArea, body);
  drawCharts();
  bodyArea.style.minHeight = "";
}

export function showView(view: string, content: PageContent): void {
  const focusedId = document.activeElement?.id;
  const scrolled = scrollingTables().map(({ scrollLeft, scrollTop }) => ({ left: scrollLeft, top: scrollTop }));

  fillNavigation(view);
  fillHeading(view, content);
  if (persistentArea.firstChild !== content.persistent) fill(persistentArea, content.persistent);
  fillBody(content.body);

  for (const [i, table] of scrollingTables().entries()) table.scrollTo(scrolled[i] ?? { left: 0, top: 0 });
  if (focusedId) document.getElementById(focusedId)?.focus({ preventScroll: true });
}

export function markBusy(isBusy: boolean): void {
  main.ariaBusy = String(isBusy);
}

/** Drawing again would close an open menu, or end a drag. */
export function isBeingUsed(): boolean {
  const isPressed = main.querySelector(":active") !== null;
  const hasOpenMenu = CSS.supports("selector(:open)") && main.querySelector(":open") !== null;
  return isPressed || hasOpenMenu;
}

export function showConnection(text: string, { isLive }: { isLive: boolean }): void {
  const connection = pageElement("#connection");
  connection.textContent = text;
  connection.className = isLive ? "" : "off";
}
