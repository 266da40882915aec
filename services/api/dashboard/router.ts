// Which view the address names, and what that view shows.

import { dateOf } from "../../../shared/rates/dates/dates.ts";
import { currentAddress } from "./address.ts";
import { readSummary, type Summary } from "./client.ts";
import { labelled } from "./elements/controls.ts";
import { curveField } from "./elements/curve-field.ts";
import { notice } from "./elements/dom.ts";
import { type CurveContext, linkTo, type ViewContent, type ViewContext } from "./view.ts";
import { linkedAlert } from "./views/alert-entry.ts";
import { alertsView } from "./views/alerts.ts";
import { bookView } from "./views/book/view.ts";
import { curveView } from "./views/curve/view.ts";
import { bookSetupView } from "./views/files/book-setup.ts";
import { filesView } from "./views/files/view.ts";
import { historyView } from "./views/history/view.ts";
import { modelsView } from "./views/models/view.ts";
import { operationsView } from "./views/operations.ts";
import { curvesCard, curvesView } from "./views/today/curves.ts";
import { todayView, welcomeView } from "./views/today/view.ts";
import { ageCaution, cautions } from "./words/curve.ts";

interface CurveView {
  readonly title: string;
  content(context: CurveContext): Promise<ViewContent>;
  /** Such a view is empty until the curve's first day has been filtered. */
  readonly needsStates: boolean;
  /** Whether someone might act on it, and so must be told if the latest rates are old. */
  readonly warnsOfAge?: true;
  /** The view whose link in the navigation leads to it. Default: its own. */
  readonly under?: string;
}

/** A view's content, and the curve that it is about. */
export type PageContent = ViewContent & { readonly summary?: Summary };

const CURVE_VIEWS = new Map<string, CurveView>([
  ["today", { title: "Today", content: todayView, needsStates: true, warnsOfAge: true }],
  ["curves", { title: "Curves", content: curvesView, needsStates: false, under: "today" }],
  ["curve", { title: "Curve", content: curveView, needsStates: true }],
  ["history", { title: "History", content: historyView, needsStates: true }],
  ["models", { title: "Models", content: modelsView, needsStates: true, under: "history" }],
  ["book", { title: "Book", content: bookView, needsStates: false, warnsOfAge: true }],
  ["book-setup", { title: "Set up a book", content: bookSetupView, needsStates: true, under: "book" }],
  ["alerts", { title: "Alerts", content: alertsView, needsStates: false }],
  ["operations", { title: "Operations", content: operationsView, needsStates: false, warnsOfAge: true }],
]);
const UPLOAD = "upload";

/** The first release's addresses. */
const FORMER_NAMES = new Map([["hedges", "book"]]);

/** The curve that was shown last. Moving to another view keeps it. */
let lastCurve: string | undefined;

export const titleOf = (view: string) => CURVE_VIEWS.get(view)?.title ?? "Upload";

export function navigationOf(current: string) {
  const listed = [...CURVE_VIEWS].filter(([, { under }]) => !under).map(([name]) => name);
  const marked = CURVE_VIEWS.get(current)?.under ?? current;
  return [...listed, UPLOAD].map((view) => ({
    title: titleOf(view),
    href: linkTo(view, view === UPLOAD ? undefined : lastCurve),
    isCurrent: view === marked,
  }));
}

export function currentRoute() {
  const { path, settings } = currentAddress();
  const name = FORMER_NAMES.get(path) ?? path;
  return { view: name === UPLOAD || CURVE_VIEWS.has(name) ? name : "today", settings };
}

function curveChooser(view: string, { curves }: ViewContext, shown: string) {
  if (curves.count < 2) return undefined;
  const { element } = curveField("Curve", curves, shown, (chosen) => location.assign(linkTo(view, chosen)));
  return labelled("Curve", element);
}

async function curveContent(name: string, view: CurveView, context: CurveContext): Promise<PageContent> {
  const { summary, settings } = context;
  lastCurve = summary.curve;

  const isEmpty = view.needsStates && !summary.filteredThrough;
  const [content, alert] = await Promise.all([
    isEmpty ? ({ body: null } as ViewContent) : view.content(context),
    linkedAlert(summary.curve, settings.get("alert")),
  ]);
  const warnings = [...cautions(summary), view.warnsOfAge && ageCaution(summary, dateOf(new Date()))];
  return {
    ...content,
    summary,
    controls: [curveChooser(name, context, summary.curve), content.controls],
    body: [warnings.map((warning) => warning && notice(warning)), alert, content.body],
    implied: { curve: summary.curve, ...content.implied },
  };
}

/** The curve that was shown last, unless it is gone. */
async function usualCurve({ curves }: ViewContext): Promise<Summary | undefined> {
  const last = lastCurve === undefined ? undefined : await readSummary(lastCurve);
  return last ?? (curves.suggested === null ? undefined : readSummary(curves.suggested));
}

export async function contentOf(name: string, context: ViewContext): Promise<PageContent> {
  const view = CURVE_VIEWS.get(name);
  if (!view) return filesView(context);

  const { curves, settings } = context;
  const asked = settings.get("curve");
  const summary = await (asked === null ? usualCurve(context) : readSummary(asked));
  if (summary) return curveContent(name, view, { ...context, summary });

  if (asked === null) return welcomeView();
  if (settings.has("sent")) return { body: notice("The file is being read in…") };
  const body = notice(`There is no curve "${asked}".`);
  if (curves.next === null) return { body };
  // Among many curves the id was typed, and may be part of one.
  return { controls: curveChooser(name, context, asked), body: [body, await curvesCard(context, { search: asked })] };
}
