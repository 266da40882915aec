import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import type { MarketSource } from "../../shared/pipeline/queries/book-market.ts";
import { bookKey, bookPrefix, hedges } from "../../shared/pipeline/store/hedge-tables.ts";
import { within } from "../../shared/pipeline/store/table.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import { HedgePortfolio } from "../../shared/rates/hedging/hedge-portfolio.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import { BASELINES, type StrategyName } from "../../shared/rates/hedging/strategies.ts";
import { BookValuer } from "../../shared/rates/portfolio/book-valuer.ts";
import { notionalsOf } from "../../shared/rates/portfolio/positions.ts";
import { type CurveLookup, openPortfolio } from "../../shared/rates/portfolio/securities.ts";
import { emptyHistory, type ReturnHistory } from "../../shared/rates/risk/return-history.ts";
import {
  type BookHead,
  decodeHistory,
  decodePortfolio,
  decodeValuer,
  encodeMarket,
  encodePortfolio,
  type StoredHoldings,
  type StoredPortfolio,
} from "./book-head.ts";
import { RiskLedger } from "./risk-ledger.ts";

/** One commit of one book while it is being made: the rows to write, and the book's head as working objects. */
export class HedgerTransaction extends Transaction {
  readonly book: HedgedBook;
  readonly source: MarketSource;
  /** The version of this program, which each hedge records. */
  readonly program: string;
  readonly goLive: IsoDate;
  readonly holdings: StoredHoldings | undefined;
  readonly valuer: BookValuer;
  readonly ledger: RiskLedger;
  readonly history: ReturnHistory;
  /** The book's own positions. */
  readonly portfolio: HedgePortfolio;
  /** The simple strategies, which trade on paper for comparison. */
  readonly baselines: readonly HedgePortfolio[];
  readonly #headBefore: BookHead;
  #issued: IsoDate | null;

  constructor(context: ServiceContext, book: HedgedBook, source: MarketSource, head: BookHead, curveOn: CurveLookup) {
    super(context.store, book.curve);
    this.book = book;
    this.source = source;
    this.program = context.program;
    this.goLive = head.goLive;
    this.#headBefore = head;
    this.#issued = head.issued;

    const { market, desks } = head;
    this.holdings = head.holdings;
    const pricingCurve = head.holdings?.pricedOn ? curveOn(head.holdings.pricedOn) : undefined;
    const securities = book.securities && pricingCurve ? openPortfolio(book.securities, pricingCurve, curveOn) : null;
    this.ledger = new RiskLedger(book, head, curveOn);
    this.valuer = new BookValuer(book, book.start ?? head.goLive, securities, market && decodeValuer(market));
    this.history = market ? decodeHistory(market) : emptyHistory();

    const [storedPortfolio, ...storedBaselines] = desks;
    const open = (strategy: StrategyName, stored: StoredPortfolio | undefined) =>
      new HedgePortfolio(book, strategy, source.head.settings.refit.window, stored && decodePortfolio(stored));
    this.portfolio = open(book.strategy, storedPortfolio);
    const wasOnlyWatched = head.issued !== null && !storedPortfolio;
    if (book.isWatched || wasOnlyWatched) this.portfolio.notionals = notionalsOf(book.holdings ?? []);
    this.baselines = book.isWatched ? [] : BASELINES.map((strategy, k) => open(strategy, storedBaselines[k]));
  }

  /** The last day with a hedge. */
  get issued(): IsoDate | null {
    return this.#issued;
  }

  hedgeOnOrBefore(date: IsoDate): Promise<HedgeMessage | undefined> {
    return this.last(hedges, within(bookPrefix(this.book.id), { to: date }));
  }

  issue(hedge: HedgeMessage): void {
    this.putAndPublish("hedges", hedges, bookKey(hedge.book, hedge.date), hedge);
    this.#issued = hedge.date;
  }

  /** The head to store, once the days up to `date` have been taken in. */
  headAfter(date: IsoDate): BookHead {
    const { moves, account, result, repricing } = this.ledger;
    const desks = [this.portfolio, ...this.baselines].map(({ state }) => encodePortfolio(state));
    return {
      ...this.#headBefore,
      learnt: date,
      issued: this.#issued,
      market: { ...encodeMarket(this.valuer.state, this.history), moves: moves.state, account },
      result,
      repricing,
      // A book that is watched for a while finds its hedge again.
      desks: this.book.isWatched ? this.#headBefore.desks : desks,
    };
  }
}
