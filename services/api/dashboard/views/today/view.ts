// The first screen: what moved, was it unusual, what did it do to the books, and must anything be done?
import type { Alert } from "../../../../../shared/alerts/messages.ts";
import type { HedgeMessage } from "../../../../../shared/messages/hedge-messages.ts";
import { dateOf } from "../../../../../shared/rates/dates/dates.ts";
import { curvePath, get, getAll, getIfAny, mayWrite, type Reply, type Summary } from "../../client.ts";
import { card } from "../../elements/card.ts";
import { box, h, link, notice } from "../../elements/dom.ts";
import { capitalised, longDate } from "../../format.ts";
import { type CurveContext, linkTo, type ViewContent } from "../../view.ts";
import type { Answer } from "../../words/answer.ts";
import { type BookOnDay, effectOnBooks } from "../../words/book.ts";
import { ageCaution, quoteName } from "../../words/curve.ts";
import { wasItUnusual, whatMoved } from "../../words/market.ts";
import { mustIAct } from "../../words/tasks.ts";
import { dayChoice } from "../day-choice.ts";
import { booksCard } from "./books.ts";
import { curvesCard } from "./curves.ts";
import { curveCard, ratesCard } from "./market.ts";
import { readTasks, tasksCard } from "./tasks.ts";

function answerTile(question: string, { headline, details, verdict }: Answer, more: HTMLElement | false) {
  const text = details.filter(Boolean).join(" ");
  const content = [h("h2", {}, question), h("strong", {}, headline), h("p", {}, text), more];
  return h("section", { className: `card answer is-${verdict}` }, content);
}

function subheading(summary: Summary, date: string): string {
  const quotes = `${capitalised(quoteName(summary))}s at the close.`;
  if (date !== summary.filteredThrough) return `${quotes} This is not the latest day.`;
  return summary.freshness.status === "fresh" ? `${quotes} The curve is up to date.` : quotes;
}

async function readDay({ curve, books }: Summary, date: string) {
  const range = { from: date, to: date };
  const [alerts, hedges] = await Promise.all([
    getAll<Alert>(curvePath(curve, "alerts"), range),
    getAll<HedgeMessage>(curvePath(curve, "hedges"), range),
  ]);
  const hedgeOf = (id: string) => hedges.find(({ book }) => book === id) ?? null;
  return { alerts, books: books.map((book): BookOnDay => ({ book, hedge: hedgeOf(book) })) };
}

export async function todayView(context: CurveContext): Promise<ViewContent> {
  const { summary, curves, settings } = context;
  const { curve } = summary;
  const [market, dates, tasks, allCurves] = await Promise.all([
    getIfAny<Reply<"marketSchema">>(curvePath(curve, "market"), {
      date: settings.get("date") ?? summary.filteredThrough,
    }),
    get<string[]>(curvePath(curve, "dates")),
    readTasks(curves, curve),
    curves.count > 1 && curvesCard(context),
  ]);
  if (!market) return { body: notice("The curve has no rates on or before that date.") };

  const { date } = market;
  const { alerts, books } = await readDay(summary, date);
  const onDay: Record<string, string> = settings.has("date") ? { date } : {};
  const toBooks =
    books.length > 0
      ? link(linkTo("book", curve, onDay), "See the profit and the risk")
      : mayWrite() && link(linkTo("book-setup", curve), "Set up a book");
  const [firstTask] = tasks;
  const answers = [
    answerTile("What moved?", whatMoved(market), link(linkTo("curve", curve, onDay), "See the curve")),
    answerTile("Was it unusual?", wasItUnusual(market, alerts), link(linkTo("history", curve), "See the history")),
    answerTile("What did it do to my books?", effectOnBooks(books, date), toBooks),
    answerTile(
      date === summary.filteredThrough ? "Must I do anything?" : "Must I do anything now?",
      mustIAct(tasks, { hasOldRates: ageCaution(summary, dateOf(new Date())) !== undefined }),
      firstTask !== undefined && link(firstTask.href, firstTask.linkText),
    ),
  ];

  const left = box("stack", books.length > 0 && booksCard(curve, books, onDay), curveCard(summary, market));
  const right = box("stack", ratesCard(summary, market));
  return {
    heading: `${curve}, ${longDate(date)}`,
    subheading: subheading(summary, date),
    controls: dayChoice(context, dates, date),
    implied: { date },
    body: box(
      "stack",
      box("answers", answers),
      tasks.length > 0 && tasksCard(tasks),
      box("cards", left, right),
      allCurves,
    ),
  };
}

export function welcomeView(): ViewContent {
  const upload = [link(linkTo("upload"), "Upload a file of yields"), ", or drop one on this page."];
  return { body: card("No curve yet", h("p", {}, mayWrite() ? upload : "Nobody has uploaded one.")) };
}
