// The newest states, as `run` shows them.
import type { State, StateMessage } from "../../../shared/messages/messages.ts";
import type { Envelope } from "../../../shared/messages/topics.ts";
import type { Bus, Store } from "../../../shared/pipeline/ports/ports.ts";
import { stateOnOrBefore } from "../../../shared/pipeline/store/state-tables.ts";
import { curveHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import { toBasisPoints } from "../../../shared/rates/curves/units.ts";
import { fittedAt } from "../../../shared/rates/models/filtered-day.ts";
import { fixed } from "../../../shared/reports/page.ts";
import type { JsonFlag } from "../options/flags.ts";
import { curveName } from "./labels.ts";
import { print, printJson } from "./output.ts";
import { printTable } from "./table.ts";

const SHOWN_TENORS = [0.25, 2, 5, 10, 30];
const MOST_ROWS = 40;

export async function printLatest(store: Store, { json }: JsonFlag): Promise<void> {
  const states = await latestStates(store);
  if (json) return printJson(states);
  if (states.length === 0) return;

  const headings = ["curve", "date", "model", "status", ...SHOWN_TENORS.map(tenorLabel), "decay", "vol (bp)"];
  print("Filtered zero rates, in percent:");
  printTable(headings, states.slice(0, MOST_ROWS).map(stateRow));
  if (states.length > MOST_ROWS) print(`and ${states.length - MOST_ROWS} more.`);
}

/** Wraps a bus. Once switched on, it prints the last state of each batch that is published through it. */
export function withStatePrinting(bus: Bus): { bus: Bus; switchOn(): void } {
  let isOn = false;
  async function publish(messages: readonly Envelope[]): Promise<void> {
    await bus.publish(messages);
    if (isOn) printLastState(messages);
  }

  return {
    bus: new Proxy(bus, {
      get: (target, name: keyof Bus) => (name === "publish" ? publish : target[name].bind(target)),
    }),
    switchOn() {
      isOn = true;
    },
  };
}

async function latestStates(store: Store): Promise<State[]> {
  const states: State[] = [];
  for (const curve of await store.scopes()) {
    const head = await curveHead(store, curve);
    for (const model of head?.settings.models ?? []) {
      const state = await stateOnOrBefore(store, curve, model);
      if (state) states.push(state);
    }
  }
  return states;
}

function stateRow(state: State): string[] {
  const rates = SHOWN_TENORS.map((tenor) => rateText(state, tenor));
  const volatility = state.volatility === null ? null : toBasisPoints(state.volatility);
  return [
    curveName(state),
    state.date,
    state.model,
    state.status,
    ...rates,
    fixed(state.decays[0], 3),
    fixed(volatility, 1),
  ];
}

function printLastState(messages: readonly Envelope[]): void {
  const last = messages.findLast(({ topic }) => topic === "states");
  if (!last) return;
  const state: StateMessage = JSON.parse(last.value);
  if (state.type !== "state") return;

  const rates = SHOWN_TENORS.map((tenor) => `${tenorLabel(tenor)} ${rateText(state, tenor)}`);
  const parts = [curveName(state), state.date, state.model, ...rates];
  if (state.revision > 1) parts.push("(revised)");
  print(parts.join("  "));
}

/** A dash outside the model's tenors. */
function rateText(state: State, tenor: number): string {
  const isInRange = state.tenors.some((own) => own <= tenor) && state.tenors.some((own) => own >= tenor);
  return isInRange ? fixed(fittedAt(state, tenor), 3) : "-";
}
