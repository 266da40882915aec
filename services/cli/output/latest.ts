// The newest states, as `run` shows them.
import type { State, StateMessage } from "../../../shared/messages/messages.ts";
import { type CurveSettings, defaultModelOf } from "../../../shared/messages/settings.ts";
import type { Envelope } from "../../../shared/messages/topics.ts";
import type { Bus, Ports, Store } from "../../../shared/pipeline/ports/ports.ts";
import { stateOnOrBefore } from "../../../shared/pipeline/store/state-tables.ts";
import { curveHead, readableHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import { toBasisPoints } from "../../../shared/rates/curves/units.ts";
import { GAS_CURVE_ID } from "../../../shared/rates/models/families/gas-curve/id.ts";
import type { Source } from "../../../shared/rates/reading/day-curve.ts";
import { CurveReader } from "../../../shared/rates/reading/points.ts";
import { fixed } from "../../../shared/reports/page.ts";
import type { JsonFlag } from "../options/flags.ts";
import { curveName, markedRate, sourceLegend } from "./labels.ts";
import { note, print, printJson } from "./output.ts";
import { printTable } from "./table.ts";

const SHOWN_TENORS = [0.25, 2, 5, 10, 30];
const MOST_ROWS = 40;

/** The table has the one curve that answers for each id. The JSON has every model's state. */
export async function printLatest(store: Store, { json }: JsonFlag): Promise<void> {
  const states = await latestStates(store, (settings) => (json ? settings.models : [defaultModelOf(settings)]));
  if (json) return printJson(states);
  if (states.length === 0) return;

  const headings = [
    "curve",
    "date",
    "model",
    "status",
    ...SHOWN_TENORS.map((tenor) => `${tenorLabel(tenor)} `),
    "vol (bp)",
  ];
  const shown = states.slice(0, MOST_ROWS);
  const legend = sourceLegend(shown.flatMap((state) => shownRates(state).flatMap(({ source }) => source ?? [])));
  print(`Zero rates, in percent${legend && ` (${legend})`}:`);
  printTable(headings, shown.map(stateRow));
  if (states.length > MOST_ROWS) print(`and ${states.length - MOST_ROWS} more.`);
}

/** A curve that names its own models does not gain gas-curve by itself. */
export function noteWithoutGasCurve(curve: string, settings: CurveSettings): void {
  const model = defaultModelOf(settings);
  if (model === GAS_CURVE_ID) return;
  note(
    `note: curve "${curve}" is answered by ${model}, which can miss the quotes that hedges are valued on. Add ${GAS_CURVE_ID} to its models.`,
  );
}

/** Wraps a bus. Once switched on, it prints the latest curve of each batch that is published through it. */
export function withStatePrinting({ bus, store }: Ports): { bus: Bus; switchOn(): void } {
  let isOn = false;
  async function publish(messages: readonly Envelope[]): Promise<void> {
    await bus.publish(messages);
    if (isOn) await printLastState(store, messages);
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

async function latestStates(store: Store, modelsOf: (settings: CurveSettings) => readonly string[]): Promise<State[]> {
  const states: State[] = [];
  for (const curve of await store.scopes()) {
    const head = await readableHead(store, curve);
    for (const model of head ? modelsOf(head.settings) : []) {
      const state = await stateOnOrBefore(store, curve, model);
      if (state) states.push(state);
    }
  }
  return states;
}

function stateRow(state: State): string[] {
  const rates = shownRates(state).map(({ text }) => text);
  const volatility = state.volatility === null ? null : toBasisPoints(state.volatility);
  return [curveName(state), state.date, state.model, state.status, ...rates, fixed(volatility, 1)];
}

async function printLastState(store: Store, messages: readonly Envelope[]): Promise<void> {
  const published = messages.filter(({ topic }) => topic === "states");
  const states = published.map(({ value }): StateMessage => JSON.parse(value));
  // The filter publishes one curve at a time.
  const head = states[0] && (await curveHead(store, states[0].curve));
  const state = head && states.findLast(({ model }) => model === defaultModelOf(head.settings));
  if (state?.type !== "state") return;

  const rates = shownRates(state).map(({ tenor, text }) => `${tenorLabel(tenor)} ${text}`);
  const parts = [curveName(state), state.date, state.model, ...rates];
  if (state.revision > 1) parts.push("(revised)");
  print(parts.join("  ").trimEnd());
}

/** A dash outside the model's tenors. */
function shownRates(state: State): { tenor: number; text: string; source?: Source }[] {
  const reader = new CurveReader(state);
  return SHOWN_TENORS.map((tenor) => {
    const isInRange = state.tenors.some((own) => own <= tenor) && state.tenors.some((own) => own >= tenor);
    if (!isInRange) return { tenor, text: "- " };
    const { zero, source } = reader.pointAt(tenor);
    return { tenor, text: markedRate(fixed(zero, 3), source), source };
  });
}
