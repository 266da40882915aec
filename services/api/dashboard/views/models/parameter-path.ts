// One parameter, through a model's accepted refits.
import type { ParameterVersion } from "../../../../../shared/messages/messages.ts";
import { tenorLabel } from "../../../../../shared/rates/curves/tenor.ts";
import { firstOf, lastOf } from "../../../../../shared/util/collections.ts";
import { chart, drawCharts } from "../../charts/chart.ts";
import { type Line, overDates } from "../../charts/definition.ts";
import { subExhibit } from "../../elements/card.ts";
import { select } from "../../elements/controls.ts";
import { box, disclosure } from "../../elements/dom.ts";
import { firstAvailable, type ViewContext } from "../../view.ts";

/** Every number by its path, as "transition 0 1". Noises are named by tenor, since a tenor's place changes when another joins. */
function parametersByName({ params, tenors }: ParameterVersion): Map<string, number> {
  const byName = new Map<string, number>();
  function visit(value: unknown, path: string): void {
    if (typeof value === "number") {
      byName.set(path, value);
      return;
    }
    const isOnePerTenor = path === "sigma" && Array.isArray(value) && value.length === tenors.length;
    for (const [key, item] of Object.entries(value ?? {})) {
      const step = isOnePerTenor ? tenorLabel(tenors[Number(key)]!) : key;
      visit(item, path ? `${path} ${step}` : step);
    }
  }
  visit(params, "");
  return byName;
}

function unitOf(name: string): string {
  if (name.startsWith("sigma")) return "%";
  return name.startsWith("lambda") ? "per year" : "value";
}

export function parameterPathCard({ settings, changeSettings }: ViewContext, accepted: readonly ParameterVersion[]) {
  if (accepted.length === 0) return undefined;

  const versions = accepted.map(parametersByName);
  // Zeros are mostly the fixed entries of diagonal matrices.
  const latest = lastOf(versions);
  const names = [...latest.keys()].filter((name) => latest.get(name) !== 0);
  const asked = settings.get("parameter");
  const name = firstAvailable(names, asked, "lambda 0", "sigma 10Y") ?? firstOf(names);

  const x = overDates(accepted.map(({ asOf }) => asOf));
  const line: Line = { label: name, tone: "blue", values: versions.map((version) => version.get(name) ?? null) };
  const control = select("Parameter", names, name, (parameter) => changeSettings({ parameter }));
  const plot = chart({ x, unit: unitOf(name), digits: 5, height: 200, lines: [line] });
  // Parameters go by the names in the model's equations, which only a modeller wants to see.
  const details = disclosure("For modellers: each parameter from refit to refit", control, subExhibit(name, plot));
  details.open = asked !== null;
  details.ontoggle = drawCharts;
  return box("card", details);
}
