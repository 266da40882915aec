// When the page is drawn: at the start, when the URL changes, and when the API says that something is new.
import "uplot/dist/uPlot.min.css";
import "./styles/base.css";
import "./styles/controls.css";
import "./styles/cards.css";
import "./styles/exhibits.css";
import { replaceSettings } from "./address.ts";
import { ApiError, followEvents, forgetAccess, hasToken, mayWrite, readAccess, readDirectory } from "./client.ts";
import { toast } from "./elements/controls.ts";
import { notice, quiet } from "./elements/dom.ts";
import { isBeingUsed, markBusy, showConnection, showView } from "./page.ts";
import { contentOf, currentRoute } from "./router.ts";
import type { SettingChanges } from "./view.ts";
import { noteCurves, startUpload } from "./views/files/curve-file.ts";
import { signInView } from "./views/sign-in.ts";

const RECONNECT_MS = 2000;
const SIGN_IN_CHECK_MS = 200;
/** Live updates come no faster than this. */
const LEAST_PAUSE_MS = 700;
/** A curve turns stale by the clock, with no event, so the page is drawn this often in any case. */
const LONGEST_PAUSE_MS = 60_000;

/** Among many curves some other one is always changing, so those bring an update no faster than this. */
const PAUSE_FOR_OTHER_CURVES_MS = 5000;
const MOST_CURVES_IN_A_MENU = 50;

const pause = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));

let shownView: string | undefined;
let isSignedOut = false;
let isDrawing = false;
let isRedrawDue = false;
/** Whether the redraw that is due is more than a live update. */
let isAskedFor = false;
let hasManyCurves = false;
let drawnAt = 0;
/** When to draw what has changed on the server since, by `performance.now()`. */
let updateAt: number | undefined;

function changeSettings(changes: SettingChanges): void {
  replaceSettings(changes);
  void refresh();
}

function showFailure(view: string, error: Error, isNewView: boolean): void {
  const needsToken = error instanceof ApiError && error.status === 401;
  if (needsToken) {
    forgetAccess();
    showView(view, signInView({ wasRefused: isSignedOut && hasToken(), onSignIn: refresh }));
  } else if (error instanceof ApiError || isNewView) {
    showView(view, { body: notice(`This view could not be loaded: ${error.message}`) });
  }
  // Otherwise the connection is lost, and what was last drawn stays.
  isSignedOut = needsToken;
}

async function drawCurrentView({ isLiveUpdate }: { isLiveUpdate: boolean }): Promise<void> {
  const { view, settings } = currentRoute();
  const isNewView = view !== shownView;
  if (isNewView) showView(view, { body: quiet("Loading…") });
  shownView = view;

  try {
    const [curves] = await Promise.all([readDirectory({ limit: MOST_CURVES_IN_A_MENU }), readAccess()]);
    noteCurves(curves);
    hasManyCurves = curves.next !== null;
    const content = await contentOf(view, { curves, settings, changeSettings });
    // The user may have begun to type or to click meanwhile, or have moved on.
    if (isLiveUpdate && !isNewView && isBeingUsed()) {
      noteChange();
    } else if (view === currentRoute().view) {
      // An address that is copied from the browser's bar must name its curve too.
      if (content.summary && !currentRoute().settings.has("curve")) replaceSettings({ curve: content.summary.curve });
      showView(view, content);
    }
    isSignedOut = false;
  } catch (error) {
    showFailure(view, error as Error, isNewView);
  }
}

function refresh(): Promise<void> {
  isAskedFor = true;
  return redraw();
}

/** Draws the view that the URL names. A call while it is drawing makes it draw once more. */
async function redraw(): Promise<void> {
  isRedrawDue = true;
  if (isDrawing) return;

  isDrawing = true;
  markBusy(true);
  while (isRedrawDue) {
    isRedrawDue = false;
    const isLiveUpdate = !isAskedFor;
    isAskedFor = false;
    await drawCurrentView({ isLiveUpdate });
  }
  isDrawing = false;
  drawnAt = performance.now();
  markBusy(false);
}

function noteChange(): void {
  updateAt = drawnAt;
}

function noteChangeOf(curve: string): void {
  if (!hasManyCurves || curve === currentRoute().settings.get("curve")) noteChange();
  else updateAt ??= drawnAt + PAUSE_FOR_OTHER_CURVES_MS;
}

function refreshIfChanged(): void {
  const isDue = updateAt !== undefined && updateAt <= performance.now();
  if (!isDue || isDrawing || isSignedOut || document.hidden || isBeingUsed()) return;
  updateAt = undefined;
  void redraw();
}

function onConnected(): void {
  showConnection(mayWrite() ? "● connected" : "● connected, read only", { isLive: true });
  // Events may have been missed while there was no connection.
  noteChange();
}

async function stayConnected(): Promise<never> {
  while (true) {
    // A stream that fails is treated as one that has ended.
    if (!isSignedOut) await followEvents(onConnected, noteChangeOf).catch(() => {});
    forgetAccess();

    if (isSignedOut) {
      showConnection("Signed out", { isLive: false });
      await pause(SIGN_IN_CHECK_MS);
    } else {
      showConnection("Disconnected: showing the last data, and trying again", { isLive: false });
      await pause(RECONNECT_MS);
    }
  }
}

function onDrop(event: DragEvent): void {
  // A field for a file takes what is dropped on it.
  if (event.target instanceof HTMLInputElement && event.target.type === "file") return;
  event.preventDefault();
  const file = event.dataTransfer?.files[0];
  if (!file || !mayWrite()) return;
  // On a book's pages, a file is not one of rates.
  if (currentRoute().view.startsWith("book")) toast("Drop the file on the field that it is for.");
  else startUpload(file);
}

window.addEventListener("hashchange", refresh);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", refresh);
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", onDrop);

await refresh();
setInterval(refreshIfChanged, LEAST_PAUSE_MS);
setInterval(noteChange, LONGEST_PAUSE_MS);
void stayConnected();
