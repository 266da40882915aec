// A card that may take long, and must not hold up its view.
import { messageOf } from "../../../../shared/util/errors.ts";
import { drawCharts } from "../charts/chart.ts";
import { card } from "../elements/card.ts";
import { notice, quiet } from "../elements/dom.ts";

const PATIENCE_MS = 300;

/** The card if it comes soon, and otherwise one that gives way to it. */
export async function lateCard(title: string, coming: Promise<HTMLElement>): Promise<HTMLElement> {
  const settled = coming.catch((error) => card(title, notice(`This could not be loaded: ${messageOf(error)}`)));
  const soon = await Promise.race([settled, new Promise<void>((resolve) => setTimeout(resolve, PATIENCE_MS))]);
  if (soon) return soon;

  const waiting = card(title, quiet("Working it out…"));
  waiting.ariaBusy = "true";
  void settled.then((element) => {
    // Its place may not be on the page yet, so it is filled and not replaced.
    waiting.replaceChildren(...element.childNodes);
    waiting.ariaBusy = "false";
    drawCharts();
  });
  return waiting;
}
