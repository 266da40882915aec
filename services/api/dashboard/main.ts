// Routing, live updates and signing in.
import "uplot/dist/uPlot.min.css";
import "./style.css";
import { drawCharts } from "./charts.ts";
import { follow, getAll, Refusal, type Summary, signIn } from "./client.ts";
import { box, card, fill, h, notice, quiet, select } from "./dom.ts";
import { type CurveScene, cautions, type Drawing, linkTo, type Scene, simulatedBadge } from "./view.ts";
import { alerts } from "./views/alerts.ts";
import { curve } from "./views/curve.ts";
import { hedges } from "./views/hedges.ts";
import { history } from "./views/history.ts";
import { operations } from "./views/operations.ts";
import { overview } from "./views/overview.ts";
import { offer, upload } from "./views/upload.ts";

const CURVE_VIEWS = new Map<string, (scene: CurveScene) => Promise<Drawing>>(
  Object.entries({ curve, history, hedges, alerts, operations }),
);
const RETRY_MS = 2000;
/** Live updates come no faster than this. */
const LEAST_PAUSE_MS = 700;

const [main, nav, connection] = ["main", "nav", "#connection"].map(
  (selector) => document.querySelector<HTMLElement>(selector)!,
) as [HTMLElement, HTMLElement, HTMLElement];
const top = h("div");
const middle = h("div");
const bottom = h("div");
main.append(top, middle, bottom);

const titleOf = (view: string) => view[0]!.toUpperCase() + view.slice(1);
const pause = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));
let lastCurve: string | undefined;
let isSignedOut = false;

function route() {
  const [, path = "", query = ""] = /^#?\/?([^?]*)\??(.*)$/s.exec(location.hash)!;
  return { view: CURVE_VIEWS.has(path) || path === "upload" ? path : "overview", settings: new URLSearchParams(query) };
}

function set(changes: Record<string, string | null>): void {
  const { view, settings } = route();
  for (const [name, value] of Object.entries(changes)) {
    value === null ? settings.delete(name) : settings.set(name, value);
  }
  window.history.replaceState(null, "", `#/${view}?${settings}`);
  void refresh();
}

async function drawingOf(view: string, scene: Scene): Promise<Drawing & { summary?: Summary }> {
  const draw = CURVE_VIEWS.get(view);
  if (!draw) return view === "upload" ? upload() : overview(scene);
  const { curves, settings } = scene;
  const id = settings.get("curve");
  const summary =
    id === null ? (curves.find((one) => one.curve === lastCurve) ?? curves[0]) : curves.find((one) => one.curve === id);
  if (!summary) {
    return id === null
      ? overview(scene)
      : { body: notice(settings.has("sent") ? "The file is on its way to the filter…" : `There is no curve "${id}".`) };
  }
  lastCurve = summary.curve;
  const chooser =
    curves.length > 1 &&
    select(
      "Curve",
      curves.map((one) => one.curve),
      summary.curve,
      (chosen) => location.assign(linkTo(view, chosen)),
    );
  const isEmpty = !summary.filteredThrough && ["curve", "history"].includes(view);
  const drawing = isEmpty ? { body: null } : await draw({ ...scene, summary });
  return {
    ...drawing,
    summary,
    controls: [chooser, drawing.controls],
    body: [cautions(summary).map(notice), drawing.body],
  };
}

function signInForm(isWrong: boolean): Drawing {
  const token = h("input", {
    type: "password",
    autocomplete: "current-password",
    required: true,
    pattern: "\\s*[!-~]+\\s*",
  });
  const onsubmit = (event: Event) => {
    event.preventDefault();
    signIn(token.value.trim());
    void refresh();
  };
  const form = h(
    "form",
    { className: "bar", onsubmit },
    h("label", {}, "Token", token),
    h("button", { className: "primary" }, "Sign in"),
  );
  return {
    body: card(
      "Sign in",
      isWrong && notice("That token was not accepted."),
      form,
      quiet("A read token shows everything; a write token also allows changes."),
    ),
  };
}

function show(view: string, { controls, steady, body, summary }: Drawing & { summary?: Summary }): void {
  const focused = document.activeElement?.id;
  const scrolled = [...main.querySelectorAll(".scroll")].map(
    ({ scrollTop, scrollLeft }) => [scrollLeft, scrollTop] as const,
  );
  const title = summary ? `${titleOf(view)}: ${summary.curve}` : titleOf(view);
  document.title = `${title} · Tenorline`;
  fill(
    nav,
    ["overview", ...CURVE_VIEWS.keys(), "upload"].map((name) => {
      return h(
        "a",
        {
          id: `to ${name}`,
          href: linkTo(name, CURVE_VIEWS.has(name) ? lastCurve : undefined),
          ariaCurrent: name === view ? "page" : null,
        },
        titleOf(name),
      );
    }),
  );
  fill(top, box("bar", h("h1", {}, title, " ", summary && simulatedBadge(summary)), controls));
  if (middle.firstChild !== steady) fill(middle, steady);
  // The old height holds the page's scroll position until the charts have theirs.
  bottom.style.minHeight = `${bottom.offsetHeight}px`;
  fill(bottom, body);
  drawCharts();
  bottom.style.minHeight = "";
  for (const [i, list] of main.querySelectorAll(".scroll").entries()) {
    list.scrollTo(...(scrolled[i] ?? ([0, 0] as const)));
  }
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

let isDrawing = false;
let isOutdated = false;
let shownView = "";

/** Draws the view that the URL names. A call while it is drawing makes it draw once more. */
async function refresh(): Promise<void> {
  isOutdated = true;
  if (isDrawing) return;
  isDrawing = true;
  main.ariaBusy = "true";
  while (isOutdated) {
    isOutdated = false;
    const { view, settings } = route();
    const isNew = view !== shownView;
    if (isNew) show(view, { body: quiet("Loading…") });
    shownView = view;
    try {
      const drawing = await drawingOf(view, { curves: await getAll<Summary>("curves"), settings, set });
      if (view === route().view) show(view, drawing);
      isSignedOut = false;
    } catch (error) {
      const needsToken = error instanceof Refusal && error.status === 401;
      if (needsToken) show(view, signInForm(isSignedOut && sessionStorage.length > 0));
      // Without a connection, what was last drawn stays.
      else if (error instanceof Refusal || isNew) {
        show(view, { body: notice(`This view could not be loaded: ${(error as Error).message}`) });
      }
      isSignedOut = needsToken;
    }
  }
  isDrawing = false;
  main.ariaBusy = "false";
}

/** Drawing again would close an open menu, or end a drag. */
const isInUse = () =>
  isSignedOut ||
  document.hidden ||
  main.querySelector(":active") !== null ||
  (CSS.supports("selector(:open)") && main.querySelector(":open") !== null);

async function stayLive(): Promise<never> {
  let hasNews = false;
  const onChange = () => {
    hasNews = true;
  };
  const say = (text: string, isOff: boolean) =>
    Object.assign(connection, { textContent: text, className: isOff ? "off" : "" });
  setInterval(() => {
    if (!hasNews || isDrawing || isInUse()) return;
    hasNews = false;
    void refresh();
  }, LEAST_PAUSE_MS);
  // A curve turns stale by the clock, with no event.
  setInterval(onChange, 60_000);
  while (true) {
    if (!isSignedOut) await follow(() => say("● live", false) && onChange(), onChange).catch(() => {});
    say(isSignedOut ? "Signed out" : "Disconnected: showing the last data, and trying again", true);
    await pause(isSignedOut ? 200 : RETRY_MS);
  }
}

window.addEventListener("hashchange", () => void refresh());
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => void refresh());
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  const file = event.dataTransfer?.files[0];
  if (file) offer(file);
});
await refresh();
void stayLive();
