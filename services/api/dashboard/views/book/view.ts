// One book on one day: its trades, its risk and its profit.
import type { HedgeMessage } from "../../../../../shared/messages/hedge-messages.ts";
import { earlierOf, monthOf } from "../../../../../shared/rates/dates/dates.ts";
import type { BookRisk } from "../../../../../shared/rates/hedging/risk-today.ts";
import { isOfWatchedBook } from "../../../../../shared/rates/hedging/watched.ts";
import type { RiskReport } from "../../../../../shared/rates/risk/risk-report.ts";
import { counted } from "../../../../../shared/util/format.ts";
import { bookPath, curvePath, get, getAll, getIfAny, mayWrite, type Reply, readBooks } from "../../client.ts";
import { card, wide } from "../../elements/card.ts";
import { select } from "../../elements/controls.ts";
import { box, h, link, notice } from "../../elements/dom.ts";
import { longDate, money, shortDate } from "../../format.ts";
import { type CurveContext, linkTo, type ViewContent } from "../../view.ts";
import { dayChoice } from "../day-choice.ts";
import { periodChoice } from "../period.ts";
import { glanceCard, keyRatesCard, sidesCard } from "./figures.ts";
import { fillsSection } from "./fills.ts";
import { hedgeRecordCard } from "./hedge-record.ts";
import { positionsCard } from "./positions.ts";
import { explainedCard, profitHistoryCard } from "./profit.ts";
import { revisionsCard } from "./revisions.ts";
import { readEverydayScenarios, readOwnScenario, scenariosCard } from "./scenarios.ts";
import { readTradeList, type TradeList, tradesCard } from "./trades.ts";

type ListedBook = Reply<"listedBookSchema">;

const buttonLink = (href: string, text: string) => h("a", { href, className: "button", id: `to ${text}` }, text);

async function readTradesCard(hedge: HedgeMessage, isLatest: boolean) {
  if (isOfWatchedBook(hedge)) return undefined;
  const { date, trades } = hedge;
  // Only a live list can have fills.
  const list: TradeList = hedge.live
    ? await readTradeList(hedge)
    : {
        date,
        trades: trades.map((trade) => ({ ...trade, filled: 0 })),
        fills: [],
        lateFills: [],
        voidListFills: [],
        notes: [],
      };
  return wide(tradesCard(hedge, list, isLatest, fillsSection(hedge, list, isLatest)));
}

async function readRiskCards(context: CurveContext, hedge: HedgeMessage, report: RiskReport, isLatest: boolean) {
  const { date, goLive } = hedge;
  const period = periodChoice(context, date);
  const profits = (range: Record<string, string | null>) =>
    get<Reply<"bookDaySchema">[]>(bookPath(hedge, "profits"), range);
  const [days, ofMonth, risk, own, everyday] = await Promise.all([
    profits(period.range),
    profits({ from: `${monthOf(date)}-01`, to: date }),
    isLatest ? getIfAny<BookRisk>(bookPath(hedge, "risk")) : undefined,
    isLatest ? readOwnScenario(context, hedge) : undefined,
    isLatest ? readEverydayScenarios(hedge) : [],
  ]);
  return [
    sidesCard(hedge, report),
    keyRatesCard(hedge, report),
    wide(profitHistoryCard(days, period, report, goLive)),
    explainedCard(report, ofMonth, goLive),
    scenariosCard(hedge, report, isLatest ? { context, everyday, own } : undefined),
    risk && wide(positionsCard(risk)),
  ];
}

async function readRecordCard(context: CurveContext, hedge: HedgeMessage) {
  if (isOfWatchedBook(hedge)) return undefined;
  const period = periodChoice(context, hedge.date);
  const errors = await get<Reply<"errorsSchema">>(bookPath(hedge, "errors"), period.range);
  const record = hedgeRecordCard(hedge, errors, period);
  return record && wide(record);
}

function leftOutNotice({ unvalued: { count, face } }: RiskReport) {
  return (
    count > 0 &&
    notice(
      `${counted(count, "holding")} with a face of ${money(face)} cannot be valued, and no figure here includes that.`,
    )
  );
}

async function dayCards(context: CurveContext, hedge: HedgeMessage, isLatest: boolean) {
  const { report, fault } = hedge;
  const cards = await Promise.all([
    readTradesCard(hedge, isLatest),
    report ? readRiskCards(context, hedge, report, isLatest) : undefined,
    readRecordCard(context, hedge),
  ]);
  return {
    notices: [
      fault && notice(fault),
      report && leftOutNotice(report),
      report === undefined && notice("The book's value and risk come with the curve's next day."),
    ],
    cards: [report && glanceCard(hedge, report), cards],
  };
}

/** That of the last day on or before the one that the address names. */
async function chosenHedge({ settings }: CurveContext, latest: HedgeMessage, dates: readonly string[]) {
  const asked = earlierOf(latest.date, settings.get("date"));
  const date = dates.findLast((day) => day <= asked) ?? asked;
  if (date === latest.date) return { date, hedge: latest };
  const [hedge] = await getAll<HedgeMessage>(curvePath(latest.curve, "hedges"), {
    book: latest.book,
    from: date,
    to: date,
  });
  return { date, hedge };
}

function noBook({ summary: { curve }, settings }: CurveContext): ViewContent {
  const asked = settings.get("book");
  const setUp =
    mayWrite() && h("p", {}, link(linkTo("book-setup", curve), "Set up a book"), " from your holdings and cash flows.");
  return { body: card(asked === null ? "No book on this curve" : `This curve has no book “${asked}”`, setUp) };
}

function bookControls(
  { summary: { curve } }: CurveContext,
  books: readonly ListedBook[],
  { book, origin }: ListedBook,
) {
  const choose = (id: string) => location.assign(linkTo("book", curve, { book: id }));
  return [
    books.length > 1 &&
      select(
        "Book",
        books.map((listed) => listed.book),
        book,
        choose,
      ),
    mayWrite() && origin === "api" && buttonLink(linkTo("book-setup", curve, { book }), "Edit"),
    mayWrite() && buttonLink(linkTo("book-setup", curve), "New book"),
  ];
}

export async function bookView(context: CurveContext): Promise<ViewContent> {
  const { summary, settings } = context;
  const { curve } = summary;
  const [books, allDates] = await Promise.all([readBooks(curve), get<string[]>(curvePath(curve, "dates"))]);
  const chosen = settings.has("book") ? books.find(({ book }) => book === settings.get("book")) : books[0];
  if (!chosen) return noBook(context);

  const { book, latest, origin, status, reason } = chosen;
  const heading = `Book: ${book}`;
  const controls = bookControls(context, books, chosen);
  const revisions = origin === "api" && wide(await revisionsCard(curve, book));
  const isBehind = latest && summary.filteredThrough && latest.date < summary.filteredThrough;
  const remark = reason ?? (isBehind && "The curve has later days than this book. Do not trade on an old list.");
  const state = remark && notice(remark);
  // A list that is about to be replaced must not be traded.
  if (!latest || (status === "waiting" && origin === "api"))
    return { heading, controls, implied: { book }, body: [state, revisions] };

  const dates = allDates.filter((day) => day <= latest.date);
  const { date, hedge } = await chosenHedge(context, latest, dates);
  const { notices, cards } = hedge
    ? await dayCards(context, hedge, hedge === latest)
    : { notices: notice(`The book was not valued on ${shortDate(date)}.`), cards: null };
  return {
    heading,
    subheading: `At the close of ${longDate(date)}, on the curve ${curve}.${hedge === latest ? "" : " This is not the latest day."}`,
    controls: [controls, dayChoice(context, dates, date)],
    implied: { book, date },
    body: [state, notices, box("cards", cards, revisions)],
  };
}
