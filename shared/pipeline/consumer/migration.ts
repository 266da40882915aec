// Takes a store to its newest format while the services work. Every row can be read and written throughout.

import { errorFields, UnavailableError } from "../../util/errors.ts";
import type { Ports, StoreMigration } from "../ports/ports.ts";
import type { Service, ServiceContext } from "../ports/service.ts";
import { adoptFormat, newestFormat, readMark, updateMark } from "../store/mark.ts";
import { FIRST_KEY } from "../store/table.ts";

type Context = Ports & Pick<ServiceContext, "log" | "clock">;

const RETRY_MS = 5000;
/** After an interruption, at most so many curves are looked through again. */
const CURVES_BETWEEN_MARKS = 50;

/** Only a service does this. A command must not lock out the earlier release that may still be running. */
export async function raiseFormat(ports: Ports): Promise<void> {
  const format = newestFormat(ports.store);
  await updateMark(ports, (mark) =>
    mark && mark.format < format ? { ...mark, format, convertFrom: FIRST_KEY } : undefined,
  );
  const mark = await readMark(ports.store);
  if (mark) adoptFormat(ports.store, mark);
}

/** Rewrites the curves that the mark says are left. An outage only delays it. */
export function startConversion(context: Context): Service {
  const { store, clock } = context;
  const stopping = new AbortController();
  let isDone = false;

  const timer = clock.every(RETRY_MS, async () => {
    if (isDone) return;
    if (store.migration) await convertCurves(context, store.migration, stopping.signal);
    isDone = true;
  });
  return {
    busy: () => !isDone,
    stop() {
      stopping.abort();
      return timer.stop();
    },
  };
}

async function convertCurves(context: Context, migration: StoreMigration, signal: AbortSignal): Promise<void> {
  const { store, log } = context;
  const first = (await readMark(store))?.convertFrom;
  if (first === undefined) return;
  const all = await store.scopes();
  const curves = all.slice(Math.max(0, all.indexOf(first)));
  log.info({ format: migration.format, curves: curves.length }, "Converting the store");

  for (const [i, curve] of curves.entries()) {
    if (signal.aborted) return;
    if (i > 0 && i % CURVES_BETWEEN_MARKS === 0) await noteProgress(context, curve);
    try {
      await migration.convert(curve);
    } catch (error) {
      if (error instanceof UnavailableError) throw error;
      log.error({ curve, ...errorFields(error) }, "A curve could not be converted; it stays as it is");
    }
  }
  await noteProgress(context, undefined);
  log.info({ format: migration.format }, "The store is converted");
}

/** Another filter may have finished first. */
function noteProgress(ports: Ports, convertFrom: string | undefined): Promise<void> {
  return updateMark(ports, (mark) => (mark?.convertFrom === undefined ? undefined : { ...mark, convertFrom }));
}
