// The newest states, as `run` shows them.
import type { State, StateMessage } from "../../../shared/messages/messages.ts";
import type { Bus, Store } from "../../../shared/pipeline/ports/ports.ts";
import { stateOnOrBefore } from "../../../shared/pipeline/store/state-tables.ts";
import { curveHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import { toBasisPoints } from "../../../shared/rates/curves/units.ts";
import { fittedAt } from "../../../shared/rates/models/filtered-day.ts";
import { fixed, print, printJson, printTable } from "./output.ts";

const SHOWN = [0.25, 2, 5, 10, 30];
const MOST_ROWS = 40;

const label = ({ curve, simulated }: State) => (simulated ? `${curve} (simulated)` : curve);
const rateAt = (state: State, tenor: number) =>
  tenor >= state.tenors[0]! && tenor <= state.tenors.at(-1)! ? fixed(fittedAt(state, tenor), 3) : "-";
const volatility = ({ volatility }: State) => fixed(volatility === null ? null : toBasisPoints(volatility), 1);

export async function printLatest(store: Store, asJson: boolean | undefined): Promise<void> {
  const latest: State[] = [];
  for (const curve of await store.scopes()) {
    for (const model of (await curveHead(store, curve))?.settings.models ?? []) {
      const state = await stateOnOrBefore(store, curve, model);
      if (state) latest.push(state);
    }
  }
  if (asJson) return printJson(latest);
  if (latest.length === 0) return;
  const rows = latest
    .slice(0, MOST_ROWS)
    .map((state) => [
      label(state),
      state.date,
      state.model,
      state.status,
      ...SHOWN.map((tenor) => rateAt(state, tenor)),
      fixed(state.decays[0], 3),
      volatility(state),
    ]);
  print("Filtered zero rates, in percent:");
  printTable(["curve", "date", "model", "status", ...SHOWN.map(tenorLabel), "decay", "vol (bp)"], rows);
  if (latest.length > MOST_ROWS) print(`and ${latest.length - MOST_ROWS} more.`);
}

/** A bus that, once switched on, prints the newest state of each model among those that it publishes. */
export function announcing(bus: Bus): { bus: Bus; switchOn(): void } {
  let isOn = false;
  const publish: Bus["publish"] = async (messages) => {
    await bus.publish(messages);
    if (!isOn) return;
    const last = messages.filter(({ topic }) => topic === "states").at(-1);
    const state: StateMessage | undefined = last && JSON.parse(last.value);
    if (state?.type !== "state") return;
    const rates = SHOWN.map((tenor) => `${tenorLabel(tenor)} ${rateAt(state, tenor)}`).join("  ");
    print(`${label(state)}  ${state.date}  ${state.model}  ${rates}${state.revision > 1 ? "  (revised)" : ""}`);
  };
  const tapped = new Proxy(bus, {
    get: (target, name: keyof Bus) => (name === "publish" ? publish : target[name].bind(target)),
  });
  return {
    bus: tapped,
    switchOn() {
      isOn = true;
    },
  };
}
