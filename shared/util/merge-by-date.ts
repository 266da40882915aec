import { byDate } from "./collections.ts";

const BEFORE_ANY_DATE = "";

interface Input<Row> {
  readonly pages: AsyncIterator<readonly Row[]>;
  /** Read, and not yet given out. */
  readonly held: Row[];
  /** The date of its last row so far. More rows of that date may follow. */
  reached: string;
  hasEnded: boolean;
}

/** The one that has read least far, of those that have more. */
function furthestBehind<Row>(inputs: readonly Input<Row>[]): Input<Row> | undefined {
  const open = inputs.filter(({ hasEnded }) => !hasEnded);
  return byDate(open, ({ reached }) => reached)[0];
}

/**
 * Merges lists that each come in pages, oldest first. Rows of one date keep the order of the lists, and are always in
 * one batch. There is a batch, perhaps empty, for each page that is read, so the caller sets the pace.
 */
export async function* mergeByDate<Row>(
  lists: readonly AsyncIterable<readonly Row[]>[],
  dateOf: (row: Row) => string,
): AsyncGenerator<Row[]> {
  const inputs = lists.map(
    (list): Input<Row> => ({
      pages: list[Symbol.asyncIterator](),
      held: [],
      reached: BEFORE_ANY_DATE,
      hasEnded: false,
    }),
  );

  function takeBefore(date: string | undefined, { held }: Input<Row>): Row[] {
    const firstKept = date === undefined ? -1 : held.findIndex((row) => dateOf(row) >= date);
    return held.splice(0, firstKept < 0 ? held.length : firstKept);
  }

  let behind = furthestBehind(inputs);
  while (behind) {
    const page = await behind.pages.next();
    if (page.done) behind.hasEnded = true;
    else behind.held.push(...page.value);
    const last = behind.held.at(-1);
    if (last) behind.reached = dateOf(last);

    behind = furthestBehind(inputs);
    const complete = inputs.flatMap((input) => takeBefore(behind?.reached, input));
    yield byDate(complete, dateOf);
  }
}
