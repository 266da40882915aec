// What someone on call looks at: problems, loads, lag, refits, held days, undelivered alerts and dead letters.
import type { DeadLetter, ParameterVersion } from "../../../../shared/messages/messages.ts";
import { firstOf } from "../../../../shared/util/collections.ts";
import { curvePath, get, getAll, type Page, type Reply, send } from "../client.ts";
import {
  actionButton,
  badge,
  box,
  type Child,
  type Column,
  card,
  figure,
  proseColumn,
  quiet,
  table,
  textColumn,
  wideCard,
} from "../dom.ts";
import { fixed, MISSING, toMinute } from "../format.ts";
import { type CurveContext, modelChoice, type ViewContent } from "../view.ts";
import { parameterPathCard } from "./parameter-path.ts";

type ModelStatus = Reply<"statusSchema">["models"][number];

const MOST_REFITS = 60;
const MOST_LOADS = 5;
const UNDO_QUESTION = "Take back all of this load? The hedges issued since it came become void.";
const MOST_MESSAGE_CHARACTERS = 120;

const isAccepted = ({ verdict }: ParameterVersion) => verdict === "accepted";

function tableOr(emptyText: string, columns: readonly (string | Column)[], rows: readonly Child[][]) {
  return rows.length > 0 ? table(columns, rows) : quiet(emptyText);
}

/** Null ends the pin. */
function pin(curve: string, model: string, version: string | null) {
  return send(curvePath(curve, "pins", model), { version }, "PUT");
}

function unpinButton(curve: string, model: string, key: string) {
  return actionButton("Unpin", key, "The model follows its refits again.", () => pin(curve, model, null));
}

function problemsCard({ problems }: Reply<"pipelineSchema">) {
  const rows = problems.map(({ kind, severity, since, message }) => [
    badge(kind, severity === "critical" ? "bad" : "warn"),
    since === null ? MISSING : toMinute(since),
    message,
  ]);
  const columns = [textColumn("Kind"), textColumn("Since"), proseColumn("What is wrong, and what to do")];
  return wideCard(`Problems, of all curves: ${problems.length}`, tableOr("None.", columns, rows));
}

function lagCard({ lag }: Reply<"pipelineSchema">) {
  const figures = Object.entries(lag).map(([service, count]) => figure(service, fixed(count, 0)));
  return card("Messages waiting", box("figures", figures));
}

function modelCard(curve: string, status: ModelStatus, refits: readonly ParameterVersion[]) {
  const { model, filteredThrough, refitsDue, fault, pinned } = status;
  const figures = [
    figure("Filtered to", filteredThrough ?? MISSING),
    figure("Refits", refits.length),
    figure("Rejected", refits.length - refits.filter(isAccepted).length),
    figure("Due", refitsDue),
  ];
  return card(
    model,
    box("figures", figures),
    fault && quiet(fault),
    pinned && box("bar", quiet(`Pinned to ${pinned}.`), unpinButton(curve, model, "model")),
  );
}

/** A refit's verdict, and the button that pins or unpins it. */
function verdictAndButton(curve: string, { model, pinned }: ModelStatus, { id, asOf, reason }: ParameterVersion) {
  if (reason) return { verdict: [badge("rejected", "bad"), " ", reason], button: null };
  if (id === pinned) return { verdict: badge("pinned", "warn"), button: unpinButton(curve, model, id) };
  const button = actionButton("Pin", id, `Pinned the version of ${asOf}.`, () => pin(curve, model, id));
  return { verdict: badge("accepted", "good"), button };
}

function refitsCard(curve: string, status: ModelStatus, refits: readonly ParameterVersion[]) {
  const newestFirst = refits.slice(-MOST_REFITS).reverse();
  const rows = newestFirst.map((refit) => {
    const { verdict, button } = verdictAndButton(curve, status, refit);
    return [refit.asOf, verdict, fixed(refit.logLikelihood, 0), fixed(refit.curveShift, 1), button];
  });

  // A rejection's reason needs room to wrap.
  const verdictColumn = refits.every(isAccepted) ? textColumn("Verdict") : proseColumn("Verdict");
  const columns = [textColumn("As of"), verdictColumn, "Log-lik.", "Shift, bp", ""];
  return card("Latest refits", tableOr("None yet: the first fit needs about a year of days.", columns, rows));
}

function heldDaysCard(curve: string, heldDays: readonly Reply<"heldDaySchema">[]) {
  const rows = heldDays.map(({ date, reason }) => {
    const release = () => send(curvePath(curve, "days", date, "release"));
    return [date, reason, actionButton("Release", date, `Released ${date}.`, release)];
  });
  return card("Days held back", tableOr("None.", [textColumn("Date"), proseColumn("Why"), ""], rows));
}

function loadButtons(curve: string, { id, status }: Reply<"loadSchema">) {
  if (status === "undone") return null;
  const undo = () => send(curvePath(curve, "undo"), { load: id });
  if (status === "stored")
    return actionButton("Undo", `undo ${id}`, "The load is being taken back.", confirmed(UNDO_QUESTION, undo));
  const release = () => send(curvePath(curve, "loads", id, "release"));
  const drop = () => send(curvePath(curve, "undo"), { load: id, held: true });
  const discard = actionButton(
    "Discard",
    id,
    "The held days are being discarded.",
    confirmed("Discard the held days?", drop),
  );
  return [actionButton("Release", `release ${id}`, "The load is being let in.", release), " ", discard];
}

function confirmed(question: string, act: () => Promise<unknown>) {
  return async () => {
    if (!confirm(question)) throw new Error("Nothing was changed.");
    return act();
  };
}

const withoutFolders = (source: string) => source.replace(/[^,]*[\\/]/g, "");

function loadsCard(curve: string, loads: readonly Reply<"loadSchema">[]) {
  const shown = loads.filter(({ status }, i) => status === "held" || i >= loads.length - MOST_LOADS).reverse();
  const rows = shown.map((load) => [
    toMinute(load.at),
    withoutFolders(load.source),
    load.days + load.heldDays,
    load.changedQuotes,
    load.reason
      ? [badge("held", "bad"), " ", load.reason]
      : badge(load.status, load.status === "stored" ? "good" : "warn"),
    loadButtons(curve, load),
  ]);
  const columns = [textColumn("Sent"), proseColumn("From"), "Days", "Quotes changed", proseColumn("Status"), ""];
  return wideCard("Latest loads", tableOr("None is on record.", columns, rows));
}

function deliveriesCard(deliveries: readonly Reply<"deliverySchema">[]) {
  const rows = deliveries.map(({ sink, alert, attempts, lastError }) => {
    return [sink, `${alert.date} ${alert.rule}`, attempts, lastError];
  });
  const columns = [textColumn("Sink"), textColumn("Alert"), "Tries", proseColumn("Last error")];
  return card("Alerts not yet delivered", tableOr("None.", columns, rows));
}

function deadLettersCard(count: number, letters: readonly DeadLetter[]) {
  const rows = letters.map(({ id, at, curve, reason, value }) => {
    const retry = actionButton("Retry", id, "Sent again.", () => send(`dead-letters/${encodeURIComponent(id)}/retry`));
    return [toMinute(at), curve, reason, value.slice(0, MOST_MESSAGE_CHARACTERS), retry];
  });
  const columns = [textColumn("At"), textColumn("Curve"), proseColumn("Why"), proseColumn("Message"), ""];
  return wideCard(`Dead letters, of all curves: ${count}`, tableOr("Every message could be used.", columns, rows));
}

export async function operationsView(context: CurveContext): Promise<ViewContent> {
  const { curve } = context.summary;
  const { model, control } = modelChoice(context);
  const [pipeline, status, versions, heldDays, loads, letters, deliveries] = await Promise.all([
    get<Reply<"pipelineSchema">>("status"),
    get<Reply<"statusSchema">>(curvePath(curve)),
    getAll<ParameterVersion>(curvePath(curve, "parameters"), { model, limit: 2000 }),
    get<Page<Reply<"heldDaySchema">>>(curvePath(curve, "held-days")),
    get<Page<Reply<"loadSchema">>>(curvePath(curve, "loads")),
    get<Page<DeadLetter>>("dead-letters"),
    get<Reply<"deliverySchema">[]>(curvePath(curve, "deliveries")),
  ]);

  // A rebuild starts a new generation, and the refits before it no longer count.
  const refits = versions.filter(({ generation }) => generation === status.generation);
  const modelStatus = firstOf(status.models.filter((candidate) => candidate.model === model));
  const cards = [
    problemsCard(pipeline),
    loadsCard(curve, loads.items),
    lagCard(pipeline),
    modelCard(curve, modelStatus, refits),
    refitsCard(curve, modelStatus, refits),
    parameterPathCard(context, refits.filter(isAccepted)),
    heldDaysCard(curve, heldDays.items),
    deliveriesCard(deliveries),
    deadLettersCard(pipeline.deadLetters, letters.items),
  ];
  return { controls: control, body: box("cards", cards) };
}
