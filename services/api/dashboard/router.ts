// Which view the URL names, and what that view shows. A URL ends in #/VIEW?SETTINGS.
import type { Summary } from "./client.ts";
import { notice, select } from "./dom.ts";
import { type CurveContext, cautions, linkTo, type ViewContent, type ViewContext } from "./view.ts";
import { alertsView } from "./views/alerts.ts";
import { curveView } from "./views/curve.ts";
import { hedgesView } from "./views/hedges.ts";
import { historyView } from "./views/history.ts";
import { operationsView } from "./views/operations.ts";
import { overview } from "./views/overview.ts";
import { uploadView } from "./views/upload.ts";

interface CurveView {
  content(context: CurveContext): Promise<ViewContent>;
  /** Such a view is empty until the curve's first day has been filtered. */
  readonly needsStates: boolean;
}

/** A view's content, and the curve that it is about. */
export type PageContent = ViewContent & { readonly summary?: Summary };

const CURVE_VIEWS = new Map<string, CurveView>([
  ["curve", { content: curveView, needsStates: true }],
  ["history", { content: historyView, needsStates: true }],
  ["hedges", { content: hedgesView, needsStates: false }],
  ["alerts", { content: alertsView, needsStates: false }],
  ["operations", { content: operationsView, needsStates: false }],
]);

export const VIEW_NAMES = ["overview", ...CURVE_VIEWS.keys(), "upload"];

/** The curve that was shown last. Moving to another view keeps it. */
let lastCurve: string | undefined;

export const navigationLink = (view: string) => linkTo(view, CURVE_VIEWS.has(view) ? lastCurve : undefined);

export function currentRoute() {
  const [, path = "", query = ""] = /^#?\/?([^?]*)\??(.*)$/s.exec(location.hash) ?? [];
  return { view: VIEW_NAMES.includes(path) ? path : "overview", settings: new URLSearchParams(query) };
}

/** Changes the URL without adding to the browser's history. Null removes a setting. */
export function replaceSettings(changes: Record<string, string | null>): void {
  const { view, settings } = currentRoute();
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) settings.delete(name);
    else settings.set(name, value);
  }
  history.replaceState(null, "", `#/${view}?${settings}`);
}

function curveChooser(view: string, { curves, summary }: CurveContext) {
  if (curves.length < 2) return undefined;
  const ids = curves.map(({ curve }) => curve);
  return select("Curve", ids, summary.curve, (chosen) => location.assign(linkTo(view, chosen)));
}

async function curveContent(name: string, view: CurveView, context: CurveContext): Promise<PageContent> {
  const { summary } = context;
  lastCurve = summary.curve;

  const isEmpty = view.needsStates && !summary.filteredThrough;
  const content = isEmpty ? { body: null } : await view.content(context);
  return {
    ...content,
    summary,
    controls: [curveChooser(name, context), content.controls],
    body: [cautions(summary).map(notice), content.body],
  };
}

export async function contentOf(name: string, context: ViewContext): Promise<PageContent> {
  if (name === "upload") return uploadView();
  const view = CURVE_VIEWS.get(name);
  if (!view) return overview(context);

  const { curves, settings } = context;
  const summaryOf = (id: string | undefined) => curves.find(({ curve }) => curve === id);
  const asked = settings.get("curve");
  const summary = asked === null ? (summaryOf(lastCurve) ?? curves[0]) : summaryOf(asked);
  if (summary) return curveContent(name, view, { ...context, summary });

  if (asked === null) return overview(context);
  if (settings.has("sent")) return { body: notice("The file is on its way to the filter…") };
  return { body: notice(`There is no curve "${asked}".`) };
}
