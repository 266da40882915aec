import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import type { MarketSource } from "../../shared/pipeline/queries/book-market.ts";
import { bookKey, bookPrefix, hedges, voidHedges } from "../../shared/pipeline/store/hedge-tables.ts";
import { within } from "../../shared/pipeline/store/table.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { type IsoDate, isAfter } from "../../shared/rates/dates/dates.ts";
import { HedgePortfolio, termsOfHeld } from "../../shared/rates/hedging/hedge-portfolio.ts";
import { baselineBook, type HedgedBook } from "../../shared/rates/hedging/policy.ts";
import type { Savings } from "../../shared/rates/hedging/savings.ts";
import { BASELINES, type StrategyName } from "../../shared/rates/hedging/strategies.ts";
import { BookValuer } from "../../shared/rates/portfolio/book-valuer.ts";
import type { DatedTerms } from "../../shared/rates/portfolio/dated-instrument.ts";
import { holdingsIn, notionalsOf } from "../../shared/rates/portfolio/positions.ts";
import { type CurveLookup, openPortfolio, type Portfolio } from "../../shared/rates/portfolio/securities.ts";
import { emptyHistory, type ReturnHistory } from "../../shared/rates/risk/return-history.ts";
import { digest } from "../../shared/util/digest.ts";
import {
  type BookHead,
  type CheckpointDay,
  decodeHistory,
  decodePortfolio,
  decodeValuer,
  encodeMarket,
  encodePortfolio,
  hasHedge,
  hasRemovedUndated,
  type StoredHoldings,
  type StoredMarket,
  type StoredPortfolio,
} from "./book-head.ts";
import { isKept, putCheckpoint, removeCheckpoints } from "./checkpoints.ts";
import { RiskLedger } from "./risk-ledger.ts";

/** One commit of one book while it is being made: the rows to write, and the book's head as working objects. */
export class HedgerTransaction extends Transaction {
  readonly book: HedgedBook;
  readonly source: MarketSource;
  /** The version of this program, which each hedge records. */
  readonly program: string;
  readonly goLive: IsoDate;
  readonly holdings: StoredHoldings | undefined;
  readonly securities: Portfolio | null;
  readonly valuer: BookValuer;
  readonly ledger: RiskLedger;
  readonly history: ReturnHistory;
  /** The book's own positions. */
  readonly portfolio: HedgePortfolio;
  /** The simple strategies, which trade on paper for comparison. */
  readonly baselines: readonly HedgePortfolio[];
  readonly hasHedge: boolean;
  savings: Savings | undefined;
  readonly #headBefore: BookHead;
  #checkpoints: readonly CheckpointDay[];
  #issued: IsoDate | null;

  constructor(context: ServiceContext, book: HedgedBook, source: MarketSource, head: BookHead, curveOn: CurveLookup) {
    super(context.store, book.curve);
    this.book = book;
    this.source = source;
    this.program = context.program;
    this.goLive = head.goLive;
    this.#headBefore = head;
    this.#issued = head.issued;
    this.hasHedge = hasHedge(book, head);
    this.savings = head.savings;
    this.#checkpoints = head.checkpoints ?? [];
    this.#keepCheckpoints(({ date }) => !isAfter(date, head.learnt));

    const { market, desks } = head;
    this.holdings = head.holdings;
    const pricingCurve = head.holdings?.pricedOn ? curveOn(head.holdings.pricedOn) : undefined;
    this.securities = book.securities && pricingCurve ? openPortfolio(book.securities, pricingCurve, curveOn) : null;
    this.ledger = new RiskLedger(book, head, curveOn);
    this.valuer = new BookValuer(
      book,
      book.start ?? head.goLive,
      this.securities,
      market && decodeValuer(market),
      head.terms,
    );
    this.history = market ? decodeHistory(market) : emptyHistory();

    const [storedPortfolio, ...storedBaselines] = desks;
    const open = (terms: HedgedBook, strategy: StrategyName, stored: StoredPortfolio | undefined) =>
      new HedgePortfolio(terms, strategy, source.head.settings.refit.window, stored && decodePortfolio(stored));
    this.portfolio = open(book, book.strategy, storedPortfolio);
    const wasOnlyWatched = head.issued !== null && !storedPortfolio;
    if ((book.isWatched && !hasRemovedUndated(book)) || wasOnlyWatched) {
      const dated = holdingsIn(this.portfolio.notionals).filter(({ instrument }) =>
        this.valuer.universe.named(instrument),
      );
      this.portfolio.notionals = notionalsOf([...(book.holdings ?? []), ...dated]);
    }
    this.baselines = book.isWatched
      ? []
      : BASELINES.map((strategy, k) => open(baselineBook(book), strategy, storedBaselines[k]));
  }

  /** The last day with a hedge. */
  get issued(): IsoDate | null {
    return this.#issued;
  }

  get lacksBaselines(): boolean {
    return this.#headBefore.lacksBaselines === true;
  }

  /** It differs from those of a void hedge of that day, and of a deleted curve of the same id. */
  async hedgeIdOn(date: IsoDate): Promise<string> {
    const { curve, id } = this.book;
    const range = within(bookKey(id, date));
    const replaced = this.#headBefore.hasVoidHedges ? (await voidHedges.range(this.store, curve, range)).length : 0;
    const deleted = this.source.head.history.used?.generation ?? 0;
    const isFirst = replaced === 0 && deleted === 0;
    return `${date}-${digest(isFirst ? [curve, id] : [curve, id, deleted, replaced])}`;
  }

  hedgeOf(date: IsoDate): Promise<HedgeMessage | undefined> {
    return this.get(hedges, bookKey(this.book.id, date));
  }

  hedgeOnOrBefore(date: IsoDate): Promise<HedgeMessage | undefined> {
    return this.last(hedges, within(bookPrefix(this.book.id), { to: date }));
  }

  issue(hedge: HedgeMessage): void {
    this.putAndPublish("hedges", hedges, bookKey(hedge.book, hedge.date), hedge);
    this.#issued = hedge.date;
  }

  /** Call it after each day. `daysLeft` are those that this commit has yet to take in. */
  checkpoint(date: IsoDate, daysLeft: number): void {
    const count = this.history.days;
    const isNew = this.#checkpoints.at(-1)?.count !== count;
    this.#keepCheckpoints((day) => isKept(day.count, count));
    if (!isNew || !isKept(count, count + daysLeft)) return;
    putCheckpoint(this, this.book, date, { market: this.#market(), learned: this.portfolio.state.estimate });
    this.#checkpoints = [...this.#checkpoints, { date, count }];
  }

  #keepCheckpoints(stays: (day: CheckpointDay) => boolean): void {
    removeCheckpoints(
      this,
      this.book,
      this.#checkpoints.filter((day) => !stays(day)),
    );
    this.#checkpoints = this.#checkpoints.filter(stays);
  }

  #market(): StoredMarket {
    const { moves, account } = this.ledger;
    return { ...encodeMarket(this.valuer.state, this.history), moves: moves.state, account };
  }

  /** The head to store, once the days up to `date` have been taken in. */
  headAfter(date: IsoDate): BookHead {
    const { result, repricing } = this.ledger;
    return {
      ...this.#headBefore,
      learnt: date,
      issued: this.#issued,
      lacksBaselines: (this.lacksBaselines && date !== this.#issued) || undefined,
      market: this.#market(),
      checkpoints: this.#checkpoints,
      savings: this.savings,
      result,
      repricing,
      ...this.#positions(),
    };
  }

  /** A book that is watched for a while finds its hedge and its baselines again. */
  #positions(): Pick<BookHead, "desks" | "terms"> {
    const { desks: before, terms: termsBefore = [] } = this.#headBefore;
    if (!this.hasHedge) return { desks: before };
    const portfolios = [this.portfolio, ...this.baselines];
    const desks = portfolios.map(({ state }) => encodePortfolio(state));
    const terms = termsOfHeld(this.valuer, new Map(portfolios.flatMap(({ notionals }) => [...notionals])));
    if (!this.book.isWatched) return { desks, terms };
    const isGone = ({ security }: DatedTerms) => !terms.some((held) => held.security.id === security.id);
    return { desks: [...desks, ...before.slice(1)], terms: [...terms, ...termsBefore.filter(isGone)] };
  }
}
