// A curve's latest loads, and taking one back.
import { counted } from "../../../../shared/util/format.ts";
import { curvePath, get, type Page, type Reply, send } from "../client.ts";
import { card, exhibitCard } from "../elements/card.ts";
import { actionButton, confirmed } from "../elements/controls.ts";
import { badge, quiet } from "../elements/dom.ts";
import { csvColumn, numberColumn, pageColumn, proseColumn, secondary, table, textColumn } from "../elements/table.ts";
import { fixed, toMinute } from "../format.ts";

type Load = Reply<"loadSchema">;

const MOST_LOADS = 5;
const undoQuestion = (days: number) =>
  `Take back this file, with its ${counted(days, "day")}? The lists of trades that were made since it came become void.`;

const withoutFolders = (source: string) => source.replace(/[^,]*[\\/]/g, "");

function loadButtons(curve: string, { id, status, days }: Load) {
  if (status === "undone") return null;
  if (status === "stored") {
    const undo = confirmed(undoQuestion(days), () => send(curvePath(curve, "undo"), { load: id }));
    return actionButton("Undo", id, "The file is being taken back.", undo);
  }
  const release = () => send(curvePath(curve, "loads", id, "release"));
  const discard = confirmed("Discard the held days?", () => send(curvePath(curve, "undo"), { load: id, held: true }));
  return [
    actionButton("Use it anyway", id, "The file is being let in.", release),
    " ",
    actionButton("Discard", id, "The held days are being discarded.", discard),
  ];
}

function statusCell({ status, reason }: Load) {
  if (reason) return [badge("held back", "bad"), " ", reason];
  return status === "stored" ? badge("in use", "good") : badge(status, "warn");
}

export async function loadsCard(curve: string) {
  const { items } = await get<Page<Load>>(curvePath(curve, "loads"));
  const title = `Latest rates loaded into ${curve}`;
  if (items.length === 0) return card(title, quiet("No load is on record."));

  const shown = items.filter(({ status }, i) => status === "held" || i >= items.length - MOST_LOADS).reverse();
  const exhibit = table(shown, [
    textColumn("When, UTC", ({ at }) => toMinute(at)),
    textColumn("From", ({ source }) => withoutFolders(source)),
    secondary(
      textColumn("Dates", ({ firstDate, lastDate }) =>
        firstDate === lastDate ? firstDate : `${firstDate} to ${lastDate}`,
      ),
    ),
    secondary(
      numberColumn(
        "Days",
        ({ days, heldDays }) => days + heldDays,
        (days) => fixed(days, 0),
      ),
    ),
    secondary(
      numberColumn(
        "Quotes replaced",
        ({ changedQuotes }) => changedQuotes,
        (count) => fixed(count, 0),
      ),
    ),
    proseColumn("State", ({ status }) => status, statusCell),
    csvColumn("Reason", ({ reason }) => reason),
    pageColumn("", (load) => loadButtons(curve, load)),
  ]);
  exhibit.element.classList.add("stacked");
  return exhibitCard(title, exhibit);
}
