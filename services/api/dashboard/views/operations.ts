import type { DeadLetter, ParameterVersion } from "../../../../shared/messages/messages.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { chart, overDates } from "../charts.ts";
import { curvePath, get, getAll, type Page, type Reply, send } from "../client.ts";
import { action, badge, box, type Child, card, figure, fixed, quiet, select, table, wideCard } from "../dom.ts";
import { type CurveScene, type Drawing, modelChoice } from "../view.ts";

const MOST_REFITS = 60;

/** Every parameter by name. Noises are named by tenor, since a tenor's place changes when another joins. */
function named({ params, tenors }: ParameterVersion): Map<string, number> {
  const found = new Map<string, number>();
  const visit = (value: unknown, path: string): void => {
    if (typeof value === "number") {
      found.set(path, value);
    } else {
      for (const [key, item] of Object.entries(value ?? {})) {
        visit(
          item,
          path === "sigma" && tenors.length === (value as []).length
            ? `sigma ${tenorLabel(tenors[Number(key)]!)}`
            : `${path} ${key}`.trim(),
        );
      }
    }
  };
  visit(params, "");
  return found;
}

function pathCard({ settings, set }: CurveScene, accepted: readonly ParameterVersion[]) {
  if (accepted.length === 0) return card("Parameter path", quiet("No refit has been accepted yet."));
  const all = accepted.map(named);
  const names = [...all.at(-1)!].filter(([, value]) => value !== 0).map(([name]) => name);
  const name = [settings.get("parameter"), "lambda 0", "sigma 10Y", names[0]].find((one) => names.includes(one!))!;
  const unit = name.startsWith("sigma") ? "%" : name.startsWith("lambda") ? "per year" : "value";
  const lines = [{ label: name, tone: "blue", values: all.map((version) => version.get(name) ?? null) }] as const;
  return card(
    "Parameter path",
    select("Parameter", names, name, (parameter) => set({ parameter })),
    chart({ x: overDates(accepted.map(({ asOf }) => asOf)), unit, digits: 5, height: 380, lines }),
  );
}

const listCard = (title: string, none: string, headings: readonly string[], rows: readonly Child[][]) =>
  card(title, rows.length > 0 ? table(headings, rows) : quiet(none));

export async function operations(scene: CurveScene): Promise<Drawing> {
  const { curve } = scene.summary;
  const { model, control } = modelChoice(scene);
  const [pipeline, status, versions, held, letters, deliveries] = await Promise.all([
    get<Reply<"pipelineSchema">>("status"),
    get<Reply<"statusSchema">>(curvePath(curve)),
    getAll<ParameterVersion>(curvePath(curve, "parameters"), { model, limit: 2000 }),
    get<Page<Reply<"heldDaySchema">>>(curvePath(curve, "held-days")),
    get<Page<DeadLetter>>("dead-letters"),
    get<Reply<"deliverySchema">[]>(curvePath(curve, "deliveries")),
  ]);
  const current = versions.filter(({ generation }) => generation === status.generation);
  const accepted = current.filter(({ verdict }) => verdict === "accepted");
  const { pinned, refitsDue, filteredThrough, fault } = status.models.find((one) => one.model === model)!;
  const pin = (version: string | null) => () => send(curvePath(curve, "pins", model), { version }, {}, "PUT");
  const refits = current
    .slice(-MOST_REFITS)
    .reverse()
    .map(({ id, asOf, reason, logLikelihood, curveShift }) => [
      asOf,
      reason
        ? [badge("rejected", "bad"), " ", reason]
        : badge(id === pinned ? "pinned" : "accepted", id === pinned ? "warn" : "good"),
      fixed(logLikelihood, 0),
      fixed(curveShift, 1),
      !reason &&
        (id === pinned
          ? action("Unpin", id, "The model follows its refits again.", pin(null))
          : action("Pin", id, `Pinned the version of ${asOf}.`, pin(id))),
    ]);
  return {
    controls: control,
    body: box(
      "cards",
      card(
        "Messages waiting",
        box(
          "figures",
          Object.entries(pipeline.lag).map(([service, count]) => figure(service, fixed(count, 0))),
        ),
      ),
      card(
        model,
        box(
          "figures",
          figure("Filtered to", filteredThrough ?? "–"),
          figure("Refits", current.length),
          figure("Rejected", current.length - accepted.length),
          figure("Due", refitsDue),
        ),
        fault && quiet(fault),
        pinned &&
          box(
            "bar",
            quiet(`Pinned to ${pinned}.`),
            action("Unpin", "model", "The model follows its refits again.", pin(null)),
          ),
      ),
      listCard(
        "Latest refits",
        "None yet: the first fit needs about a year of days.",
        ["<As of", `${accepted.length < current.length ? "~" : "<"}Verdict`, "Log-lik.", "Shift, bp", ""],
        refits,
      ),
      pathCard(scene, accepted),
      listCard(
        "Days held back",
        "None.",
        ["<Date", "~Why", ""],
        held.items.map(({ date, reason }) => [
          date,
          reason,
          action("Release", date, `Released ${date}.`, () => send(curvePath(curve, "days", date, "release"))),
        ]),
      ),
      listCard(
        "Alerts not yet delivered",
        "None.",
        ["<Sink", "<Alert", "Tries", "~Last error"],
        deliveries.map(({ sink, alert, attempts, lastError }) => [
          sink,
          `${alert.date} ${alert.rule}`,
          attempts,
          lastError,
        ]),
      ),
      wideCard(
        `Dead letters, of all curves: ${pipeline.deadLetters}`,
        letters.items.length === 0
          ? quiet("Every message could be used.")
          : table(
              ["<At", "<Curve", "~Why", "~Message", ""],
              letters.items.map(({ id, at, curve, reason, value }) => [
                at.slice(0, 16).replace("T", " "),
                curve,
                reason,
                value.slice(0, 120),
                action("Retry", id, "Sent again.", () => send(`dead-letters/${encodeURIComponent(id)}/retry`)),
              ]),
            ),
      ),
    ),
  };
}
