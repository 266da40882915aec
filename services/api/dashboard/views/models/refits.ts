// A model's refits, and pinning one of them.
import type { ParameterVersion } from "../../../../../shared/messages/messages.ts";
import { curvePath, type Reply, send } from "../../client.ts";
import { card, subExhibit } from "../../elements/card.ts";
import { actionButton } from "../../elements/controls.ts";
import { badge, box, figure, notice, quiet } from "../../elements/dom.ts";
import {
  csvColumn,
  numberColumn,
  pageColumn,
  proseColumn,
  secondary,
  table,
  textColumn,
} from "../../elements/table.ts";
import { fixed, MISSING } from "../../format.ts";

type ModelStatus = Reply<"statusSchema">["models"][number];

const MOST_SHOWN = 60;

export const isAccepted = ({ verdict }: ParameterVersion) => verdict === "accepted";

/** Null ends the pin. */
function pin(curve: string, model: string, version: string | null) {
  return send(curvePath(curve, "pins", model), { version }, "PUT");
}

function unpinButton(curve: string, model: string, key: string) {
  return actionButton("Unpin", key, "The model follows its refits again.", () => pin(curve, model, null));
}

function refitsTable(curve: string, { model, pinned }: ModelStatus, refits: readonly ParameterVersion[]) {
  function verdictCell({ id, reason }: ParameterVersion) {
    if (reason) return [badge("rejected", "bad"), " ", reason];
    return id === pinned ? badge("pinned", "warn") : badge("accepted", "good");
  }
  function pinButton({ id, asOf, reason }: ParameterVersion) {
    if (reason) return null;
    if (id === pinned) return unpinButton(curve, model, id);
    return actionButton("Pin", id, `Pinned the parameters of ${asOf}.`, () => pin(curve, model, id));
  }
  // A rejection's reason needs room to wrap.
  const verdictColumn = refits.every(isAccepted) ? textColumn : proseColumn;
  return table(
    refits.toReversed(),
    [
      textColumn("Date", ({ asOf }) => asOf),
      verdictColumn("Verdict", ({ verdict }) => verdict, verdictCell),
      csvColumn("Reason", ({ reason }) => reason),
      secondary(
        numberColumn(
          "Fit (log-likelihood)",
          ({ logLikelihood }) => logLikelihood,
          (value) => fixed(value, 0),
        ),
      ),
      numberColumn(
        "Its effect on the curve, bp",
        ({ curveShift }) => curveShift,
        (shift) => fixed(shift, 1),
      ),
      pageColumn("", pinButton),
    ],
    { mostShown: MOST_SHOWN },
  );
}

/** `refits` are those of the period that is shown. */
export function refitsCard(curve: string, status: ModelStatus, refits: readonly ParameterVersion[]) {
  const { model, filteredThrough, refitsDue, fault, pinned } = status;
  const figures = [
    figure("Done up to", filteredThrough ?? MISSING),
    figure("In this period", fixed(refits.length, 0)),
    figure("Rejected", refits.length - refits.filter(isAccepted).length),
    figure("Waiting", refitsDue),
  ];
  return card(
    "Refits of the parameters",
    box("figures", figures),
    fault && notice(fault),
    pinned && box("bar", quiet(`Pinned to ${pinned}.`), unpinButton(curve, model, "model")),
    refits.length > 0
      ? [
          subExhibit("Latest refits", refitsTable(curve, status, refits)),
          quiet("Pinning a refit keeps its parameters in place of later ones."),
        ]
      : quiet("There is none in this period. The first needs about a year of history."),
  );
}
