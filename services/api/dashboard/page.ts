// Puts a view on the page, and keeps the user's focus, typing and scroll positions.
import { addressWith } from "./address.ts";
import { drawCharts } from "./charts/chart.ts";
import { toast } from "./elements/controls.ts";
import { badge, box, type Child, fill, h, pageElement } from "./elements/dom.ts";
import { navigationOf, type PageContent, titleOf } from "./router.ts";

/** After so long without a key, a live update may draw the view again. What was typed is kept. */
const TYPING_PAUSE_MS = 3000;

const main = pageElement("main");
const navigation = pageElement("nav");
const headingArea = h("div");
const persistentArea = h("div");
const bodyArea = h("div");
main.append(headingArea, persistentArea, bodyArea);

const scrollingTables = () => [...main.querySelectorAll<HTMLElement>(".scroll")];
const isEdited = (field: HTMLInputElement) => field.type !== "file" && field.value !== field.defaultValue;

function fillNavigation(current: string): void {
  const links = navigationOf(current).map(({ title, href, isCurrent }) =>
    h("a", { id: `to ${title}`, href, ariaCurrent: isCurrent ? "page" : null }, title),
  );
  fill(navigation, links);
}

function fillHeading(view: string, { heading, subheading, summary, controls }: PageContent): void {
  const title = heading ?? (summary ? `${titleOf(view)}: ${summary.curve}` : titleOf(view));
  document.title = `${title} · Tenorline`;
  const titles = box(
    "titles",
    h("h1", {}, title, " ", summary?.simulated && badge("simulated", "warn")),
    subheading && h("p", { className: "quiet" }, subheading),
  );
  fill(headingArea, box("bar", titles, controls));
}

function fillBody(body: Child): void {
  // The old height holds the page's scroll position until the charts have theirs.
  bodyArea.style.minHeight = `${bodyArea.offsetHeight}px`;
  fill(bodyArea, body);
  drawCharts();
  bodyArea.style.minHeight = "";
}

/** Gives a function that puts back what the user has typed, opened and scrolled. */
function rememberState(): () => void {
  const focused = document.activeElement;
  const focusedId = focused?.id;
  const wasInView = main.contains(focused);
  const scrolled = scrollingTables().map(({ scrollLeft, scrollTop }) => ({ left: scrollLeft, top: scrollTop }));
  const edited = [...bodyArea.querySelectorAll("input")].filter(isEdited);
  const opened = [...bodyArea.querySelectorAll("details[open]")].map(({ id }) => id);

  return () => {
    for (const { id, value, defaultValue } of edited) {
      const field = document.getElementById(id);
      if (field instanceof HTMLInputElement && field.defaultValue === defaultValue) field.value = value;
    }
    for (const id of opened) document.getElementById(id)?.setAttribute("open", "");
    for (const [i, table] of scrollingTables().entries()) table.scrollTo(scrolled[i] ?? { left: 0, top: 0 });
    // A control that has gone hands the focus to the view, so that Tab does not start again from the top.
    const successor = document.getElementById(focusedId ?? "") ?? (wasInView ? main : null);
    if (document.activeElement !== focused) successor?.focus({ preventScroll: true });
  };
}

/** A table takes the focus only if there is something to scroll to. */
function markScrollingTables(): void {
  for (const table of scrollingTables()) {
    const overflows = table.scrollWidth > table.clientWidth || table.scrollHeight > table.clientHeight;
    if (overflows) table.tabIndex = 0;
  }
}

async function copyLink({ implied = {} }: PageContent): Promise<void> {
  const address = addressWith(implied);
  try {
    await navigator.clipboard.writeText(address);
    toast(`Copied: ${address}`);
  } catch {
    // A page that came by plain HTTP may not use the clipboard.
    prompt("The link to this view:", address);
  }
}

export function showView(view: string, content: PageContent): void {
  const restoreState = rememberState();
  fillNavigation(view);
  fillHeading(view, content);
  if (persistentArea.firstChild !== content.persistent) fill(persistentArea, content.persistent);
  fillBody(content.body);
  restoreState();
  markScrollingTables();
  pageElement("#share").onclick = () => copyLink(content);
}

export function markBusy(isBusy: boolean): void {
  main.ariaBusy = String(isBusy);
}

let typingUntil = 0;
main.addEventListener("keydown", ({ target, key }) => {
  const goesOnTyping = target instanceof HTMLInputElement && key !== "Enter" && key !== "Tab";
  typingUntil = goesOnTyping ? performance.now() + TYPING_PAUSE_MS : 0;
});

/** Drawing again would close an open menu or a list of suggestions, end a drag, or move the caret. */
export function isBeingUsed(): boolean {
  const isTyping = performance.now() < typingUntil;
  const isPressed = main.querySelector(":active") !== null;
  const hasOpenMenu = CSS.supports("selector(:open)") && main.querySelector("select:open, input:open") !== null;
  const suggesting = main.querySelector<HTMLInputElement>("input[list]:focus");
  return isTyping || isPressed || hasOpenMenu || (suggesting !== null && isEdited(suggesting));
}

export function showConnection(text: string, { isLive }: { isLive: boolean }): void {
  const connection = pageElement("#connection");
  connection.textContent = text;
  connection.className = isLive ? "" : "off";
}
