// The curves, a row each and a page at a time, the most urgent first.
import { tenorLabel } from "../../../../../shared/rates/curves/tenor.ts";
import { type Directory, readDirectory, type Summary, save } from "../../client.ts";
import { card, exhibitCard } from "../../elements/card.ts";
import { rateChange } from "../../elements/cells.ts";
import { act, button, form, input, select } from "../../elements/controls.ts";
import { badge, box, link, type Verdict } from "../../elements/dom.ts";
import { numberColumn, secondary, table, textColumn } from "../../elements/table.ts";
import { fixed } from "../../format.ts";
import { firstAvailable, linkTo, type ViewContent, type ViewContext } from "../../view.ts";
import { quoteName } from "../../words/curve.ts";

const CURVES_PER_PAGE = 25;
const LONGEST_SEARCH = 200;
const FILTERS = new Map([
  ["", "all"],
  ["stale", "late ones"],
  ["alerts", "with open alerts"],
  ["books", "with books"],
  ["trades", "with trades to do"],
]);

type Row = Summary & { readonly openTrades: number };

function stateOf({ freshness, status, lastDate }: Summary): { text: string; verdict: Verdict } {
  if (lastDate === null) return { text: "no rates", verdict: "plain" };
  if (freshness.status === "stale") return { text: "late", verdict: "bad" };
  if (status === "loading") return { text: "being processed", verdict: "warn" };
  if (status === "provisional") return { text: "provisional", verdict: "warn" };
  if (freshness.status === "fresh") return { text: "up to date", verdict: "good" };
  return { text: "no daily feed", verdict: "plain" };
}

const benchmarkName = (summary: Summary) =>
  summary.benchmark && `${tenorLabel(summary.benchmark.tenor)} ${quoteName(summary)}`;

function curvesTable(rows: readonly Row[]) {
  const hasBooks = rows.some(({ books }) => books.length > 0);
  return table(rows, [
    textColumn(
      "Curve",
      ({ curve }) => curve,
      ({ curve, simulated }) => [link(linkTo("today", curve), curve), simulated && [" ", badge("simulated", "warn")]],
    ),
    textColumn("Last close", ({ lastDate }) => lastDate),
    textColumn(
      "State",
      (summary) => stateOf(summary).text,
      (summary) => badge(stateOf(summary).text, stateOf(summary).verdict),
    ),
    secondary(textColumn("Benchmark", benchmarkName)),
    numberColumn(
      "Close, %",
      ({ benchmark }) => benchmark?.rate,
      (rate) => fixed(rate, 3),
    ),
    numberColumn(
      "Day, bp",
      ({ benchmark }) => benchmark?.change,
      (change) => rateChange(change, 1),
    ),
    numberColumn(
      "Open alerts",
      ({ openAlerts }) => openAlerts,
      (count, { curve }) => link(linkTo("alerts", curve), count),
    ),
    hasBooks &&
      secondary(
        textColumn(
          "Books",
          ({ books }) => books.join(", "),
          ({ curve, books }) => books.map((book, i) => [i > 0 && ", ", link(linkTo("book", curve, { book }), book)]),
        ),
      ),
    hasBooks &&
      secondary(
        numberColumn(
          "Trades to do",
          ({ openTrades }) => openTrades,
          (count, { curve, books }) => books.length > 0 && link(linkTo("book", curve), count),
        ),
      ),
  ]);
}

function choiceOf({ settings }: ViewContext, usualSearch: string) {
  const search = (settings.get("find") ?? usualSearch).slice(0, LONGEST_SEARCH);
  const only = firstAvailable([...FILTERS.keys()], settings.get("only")) ?? "";
  const from = Number(/^\d{1,9}$/.exec(settings.get("skip") ?? "")?.[0] ?? 0);
  return { search, only, from };
}

function searchBar({ changeSettings }: ViewContext, { search, only }: ReturnType<typeof choiceOf>) {
  const field = input("Curve or book to find", search, { type: "search", placeholder: "Curve or book" });
  return box(
    "bar",
    form("Find", field, () => changeSettings({ find: field.value.trim(), skip: null })),
    select("Show", [...FILTERS], only, (chosen) => changeSettings({ only: chosen || null, skip: null })),
  );
}

function pageBar({ changeSettings }: ViewContext, from: number, { next }: Directory) {
  const earlier = Math.max(0, from - CURVES_PER_PAGE);
  return box(
    "bar",
    from > 0 && button("Previous", () => changeSettings({ skip: earlier > 0 ? String(earlier) : null })),
    next !== null && button("Next", () => changeSettings({ skip: next })),
    button("Download every curve", () => act("Saved.", () => save("curves", { format: "csv-bom" }, "curves.csv"))),
  );
}

/** `search` applies until the user types another. */
export async function curvesCard(context: ViewContext, { search = "" } = {}) {
  const choice = choiceOf(context, search);
  const found = await readDirectory({ ...choice, order: "urgency", summaries: "true", limit: CURVES_PER_PAGE });
  const rows = found.items.flatMap(({ summary, openTrades }) => (summary ? { ...summary, openTrades } : []));
  const exhibit = curvesTable(rows);
  if (found.count === context.curves.count && found.count === rows.length) return exhibitCard("All curves", exhibit);

  const bar = searchBar(context, choice);
  const pages = pageBar(context, choice.from, found);
  if (rows.length === 0) return card("No curve matches", bar, pages);
  exhibit.element.classList.add("tall");
  const span = `${fixed(choice.from + 1, 0)} to ${fixed(choice.from + rows.length, 0)} of ${fixed(found.count, 0)}`;
  return exhibitCard([`Curves ${span}, the most urgent first`, bar], exhibit, pages);
}

export async function curvesView(context: ViewContext): Promise<ViewContent> {
  return { heading: "Curves", body: await curvesCard(context) };
}
