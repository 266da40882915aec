// SDMX-JSON, in which central banks publish series. It names each series and period by its position in a list.
import { z } from "zod";

const dimensionsSchema = z.array(z.object({ id: z.string(), values: z.array(z.object({ id: z.string() })) }));
const structureSchema = z.object({
  dimensions: z.object({ series: dimensionsSchema, observation: dimensionsSchema }),
});
const seriesSchema = z.record(z.string(), z.object({ observations: z.record(z.string(), z.array(z.unknown())) }));
const messageSchema = z.object({
  dataSets: z.array(z.object({ series: seriesSchema })),
  structure: structureSchema.optional(),
  structures: z.array(structureSchema).optional(),
});

/** Turns a key of positions, such as "0:2", into the ids that they stand for, such as "EUR.SR_10Y". */
function resolveKey(key: string, dimensions: z.infer<typeof dimensionsSchema>): string {
  const ids = key.split(":").map((position, i) => dimensions[i]?.values[Number(position)]?.id);
  return ids.join(".");
}

/** One record per observation, or undefined if the document is not SDMX-JSON. */
export function sdmxRecords(document: unknown): object[] | undefined {
  // The message may be wrapped in `data`.
  const body = (document as { data?: unknown } | null)?.data ?? document;
  const message = messageSchema.safeParse(body).data;
  const structure = message?.structure ?? message?.structures?.[0];
  if (!message || !structure) return undefined;

  const { dimensions } = structure;
  const records: object[] = [];
  for (const dataSet of message.dataSets) {
    for (const [key, { observations }] of Object.entries(dataSet.series)) {
      const series = resolveKey(key, dimensions.series);
      for (const [period, [value]] of Object.entries(observations)) {
        records.push({ series, date: resolveKey(period, dimensions.observation), value });
      }
    }
  }
  return records;
}
