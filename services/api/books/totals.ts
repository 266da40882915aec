// The sums of a file's rows, by which a user can tell that all of it was read.
import type { HoldingsRead } from "../../../shared/loaders/books/holdings.ts";
import { total } from "../../../shared/math/statistics.ts";
import { faceOf } from "../../../shared/rates/instruments/security-spec.ts";
import type { CashFlow } from "../../../shared/rates/portfolio/book.ts";
import { groupBy } from "../../../shared/util/collections.ts";

export function holdingTotals({ positions, leftOut }: HoldingsRead) {
  const rows = [
    ...positions.map((held) =>
      "type" in held ? { type: held.type, face: faceOf(held) } : { type: "instrument", face: held.face },
    ),
    ...leftOut.map(({ face }) => ({ type: "left out", face: face ?? 0 })),
  ];
  const byType = [...groupBy(rows, ({ type }) => type)];
  return byType.map(([type, own]) => ({ type, count: own.length, face: total(own.map(({ face }) => face)) }));
}

export function cashFlowTotals(flows: readonly CashFlow[]) {
  const dates = flows.flatMap(({ date }) => date ?? []).sort();
  const amount = total(flows.map((flow) => flow.amount));
  return { count: flows.length, amount, firstDate: dates[0] ?? null, lastDate: dates.at(-1) ?? null };
}
