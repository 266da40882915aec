// Each book's day, in one row.
import { exhibitCard } from "../../elements/card.ts";
import { gain } from "../../elements/cells.ts";
import { badge, link, quiet } from "../../elements/dom.ts";
import { numberColumn, secondary, table, textColumn } from "../../elements/table.ts";
import { money, percent, signed } from "../../format.ts";
import { linkTo } from "../../view.ts";
import { type BookOnDay, isHypothetical, riskMeasureText } from "../../words/book.ts";

export function booksCard(curve: string, books: readonly BookOnDay[], onDay: Record<string, string>) {
  const rows = books.map(({ book, hedge }) => ({ book, hedge, report: hedge?.report }));
  const measures = [...new Set(rows.flatMap(({ report }) => (report ? riskMeasureText(report) : [])))];
  const exhibit = table(rows, [
    textColumn(
      "Book",
      ({ book }) => book,
      ({ book, hedge, report }) => [
        link(linkTo("book", curve, { book, ...onDay }), book),
        hedge && isHypothetical(hedge) && [" ", badge("hypothetical profit", "plain")],
        !report && [" ", badge("not valued", "warn")],
      ],
    ),
    numberColumn("Day's profit", ({ report }) => report?.explained?.total, gain),
    numberColumn("Value at risk from here", ({ report }) => report?.valueAtRisk, money),
    secondary(
      numberColumn(
        "Gain if rates +1 bp",
        ({ report }) => report?.dv01,
        (dv01) => signed(dv01, 0),
      ),
    ),
    numberColumn(
      "Funded",
      ({ report }) => report?.fundingRatio,
      (share) => percent(share),
    ),
    numberColumn(
      "Hedged",
      ({ report }) => report?.hedgeRatio,
      (share) => percent(share),
    ),
  ]);
  return exhibitCard(
    "Books",
    exhibit,
    quiet(
      "Amounts are of assets less liabilities, in the curve's currency. ",
      measures.length === 1 && `The value at risk is ${measures[0]}.`,
    ),
  );
}
