// Recording what was really traded, by hand or from a broker's file, and taking it back.

import type { Fill, HedgeMessage } from "../../../../../shared/messages/hedge-messages.ts";
import { openTrades } from "../../../../../shared/reports/open-trades.ts";
import { priceDigits, quantityOf } from "../../../../../shared/reports/trade-words.ts";
import { getOrCreate } from "../../../../../shared/util/collections.ts";
import { InputError } from "../../../../../shared/util/errors.ts";
import { counted } from "../../../../../shared/util/format.ts";
import { bookPath, mayWrite, post, type Reply, send, sendFile } from "../../client.ts";
import { subExhibit } from "../../elements/card.ts";
import { act, actionButton, confirmed, form, input, labelled } from "../../elements/controls.ts";
import { disclosure, h, notice, quiet } from "../../elements/dom.ts";
import { type Column, numberColumn, pageColumn, secondary, table, textColumn } from "../../elements/table.ts";
import { fixed, money, signed } from "../../format.ts";
import { typedNumber, typedPrice } from "../../typed-number.ts";
import { ASSUMED_DONE, instrumentText, sideText, type Trade, tradeName } from "../../words/trades.ts";
import { FileField } from "../files/file-field.ts";
import { notesList } from "./positions.ts";
import { hasFills, type TradeList } from "./trades.ts";

type FillsInspection = Reply<"fillsInspectionSchema">;
type FillTerms = Pick<Fill, "instrument" | "face" | "price" | "tradeDate" | "fee">;

/** A fill of more than this many times what is left may be a slip of the finger. */
const MOST_OVERFILL = 1.1;

const fillsPath = (hedge: HedgeMessage, ...rest: string[]) => bookPath(hedge, "fills", ...rest);

function fillColumns<Row extends FillTerms>({ trades }: HedgeMessage): (Column<Row> | false)[] {
  function contractsOf({ instrument, face }: Row) {
    const listed = trades.find((trade) => trade.instrument === instrument && trade.kind === "future");
    return listed?.lots ? (face * listed.lots) / listed.face : null;
  }
  function nameOf({ instrument }: Row) {
    const listed = trades.find((trade) => trade.instrument === instrument);
    return listed ? tradeName(listed) : instrumentText(instrument);
  }
  return [
    textColumn("Instrument", ({ instrument }) => instrument, nameOf),
    numberColumn(
      "Face bought or received",
      ({ face }) => face,
      (face) => signed(face, 0),
    ),
    numberColumn(
      "Price or rate",
      ({ price }) => price,
      (price) => fixed(price, 5),
    ),
    trades.some(({ kind }) => kind === "future") && numberColumn("Contracts", contractsOf, (count) => signed(count, 0)),
    secondary(textColumn("Trade date", ({ tradeDate }) => tradeDate)),
    secondary(numberColumn("Fee", ({ fee }) => fee, money)),
  ];
}

/** `trade` is what is left of one. */
function fillForm(hedge: HedgeMessage, trade: Trade) {
  const { instrument, face, price } = trade;
  const { quantity, unit } = quantityOf(trade);
  const name = tradeName(trade);
  const quantityField = input(`Quantity of ${name}`, money(quantity), { size: 12, required: true });
  const priceField = input(`Price of ${name}`, "", { size: 9, placeholder: fixed(price, priceDigits(trade)) });
  let isSent = false;

  async function record() {
    const traded = typedNumber("Quantity", quantityField.value) ?? 0;
    if (traded <= 0) throw new InputError("Quantity: give what was traded, without a sign.");
    const isFarMore = traded > MOST_OVERFILL * quantity;
    if (isFarMore && !confirm(`${money(traded)} is far more than the ${money(quantity)} left to do. Record it?`)) {
      throw new InputError("Nothing was recorded.");
    }
    const body = {
      instrument,
      date: hedge.date,
      face: (face / quantity) * traded,
      price: typedPrice("Price", priceField.value),
    };
    // A second click, before the list is drawn again, must not record the fill twice.
    if (isSent) return;
    isSent = true;
    await send(fillsPath(hedge), body).catch((error: Error) => {
      isSent = false;
      throw error;
    });
    quantityField.form?.reset();
  }

  const fields = [
    h("span", { className: "grow" }, `${sideText(trade)}, ${name}`),
    labelled(unit, quantityField),
    labelled(unit === "notional" ? "at rate" : "at price", priceField),
  ];
  return form("Record", fields, () => act("The fill is recorded.", record), name);
}

function readFills(hedge: HedgeMessage, field: FileField<FillsInspection>, { fills, notes }: FillsInspection) {
  const newCount = fills.filter(({ isNew }) => isNew).length;
  async function record() {
    if (field.file) await sendFile(fillsPath(hedge, "file"), field.file, field.query);
    field.clear();
  }
  const state = textColumn<(typeof fills)[number]>("State", ({ isNew }) => (isNew ? "new" : "recorded already"));
  return [
    subExhibit("Fills in the file", table(fills, [...fillColumns(hedge), state])),
    notesList(notes),
    newCount > 0 &&
      h("p", {}, actionButton(`Record ${counted(newCount, "fill")}`, "file", "The fills are recorded.", record)),
  ];
}

/** By path. A field keeps its file while the view is drawn again. */
const fileFields = new Map<string, FileField<FillsInspection>>();

function fileFieldOf(hedge: HedgeMessage) {
  const path = fillsPath(hedge, "inspection");
  return getOrCreate(fileFields, path, () => {
    const field: FileField<FillsInspection> = new FileField({
      label: "A file of fills",
      path,
      present: (inspection) => readFills(hedge, field, inspection),
    });
    return field;
  });
}

function recordedFills(hedge: HedgeMessage, fills: readonly Fill[]) {
  function undoButton({ id }: Fill) {
    const undo = confirmed("Take this fill back?", () => send(fillsPath(hedge, id, "undo")));
    return actionButton("Undo", id, "The fill is taken back.", undo);
  }
  const listPrice = ({ instrument }: Fill) => hedge.trades.find((trade) => trade.instrument === instrument)?.price;
  const curvePrice = numberColumn<Fill>("Curve price", listPrice, (price) => fixed(price, 5));
  const source = textColumn<Fill>("From", ({ file, face }) =>
    face === 0 ? "nothing was traded" : (file?.name ?? "entered by hand"),
  );
  return subExhibit(
    "Fills recorded",
    table(fills, [...fillColumns<Fill>(hedge), secondary(curvePrice), secondary(source), pageColumn("", undoButton)]),
  );
}

function entryForms(hedge: HedgeMessage, list: TradeList, isLatest: boolean) {
  const open = openTrades(list.trades);
  const sayNone = () => post(fillsPath(hedge, "none"), { date: hedge.date });
  return disclosure(
    "Record fills",
    open.map((trade) => fillForm(hedge, trade)),
    quiet("Or send the broker's file, or the dealer's list with its quantities and prices put right."),
    fileFieldOf(hedge).element,
    isLatest &&
      !hasFills(list) &&
      open.length > 0 &&
      h("p", {}, actionButton("Nothing was traded", "", "Recorded that nothing was traded.", sayNone)),
  );
}

export function fillsSection(hedge: HedgeMessage, list: TradeList, isLatest: boolean) {
  const fills = [
    ...new Map([...list.fills, ...list.lateFills, ...list.voidListFills].map((fill) => [fill.id, fill])).values(),
  ];
  const isAwaited = isLatest && hedge.live && list.trades.length > 0 && list.fills.length === 0;
  const rule = hedge.awaitsFills
    ? quiet("A trade counts only once its fill is recorded. Until then the next list asks for it again.")
    : notice(ASSUMED_DONE);
  return [
    fills.length > 0 && recordedFills(hedge, fills),
    list.voidListFills.length > 0 &&
      quiet("Some of these were for a list that has since become void. They still count."),
    hasFills(list) &&
      quiet("The figures on this page are of the close, before these fills. The next close counts them."),
    isAwaited && rule,
    hedge.live && mayWrite() && entryForms(hedge, list, isLatest),
  ];
}
