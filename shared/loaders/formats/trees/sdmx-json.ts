// SDMX-JSON, in which central banks publish series. It names each series and period by its position in a list.
import * as z from "zod";
import { Observations } from "./observations.ts";
import { isTree, type Tree } from "./values.ts";

const valueSchema = z.object({ id: z.string(), name: z.string().optional().catch(undefined) });
const dimensionsSchema = z.array(z.object({ id: z.string(), values: z.array(valueSchema) }));
const structureSchema = z.object({
  dimensions: z.object({ series: dimensionsSchema.default([]), observation: dimensionsSchema }),
});
/** Not checked item by item, which would copy them all. */
const observationsSchema = z.custom<Tree>(isTree).optional();
const dataSetSchema = z.object({
  structure: z.number().optional().catch(undefined),
  series: z.record(z.string(), z.object({ observations: observationsSchema })).default({}),
  observations: observationsSchema,
});
const messageSchema = z.object({
  dataSets: z.array(dataSetSchema),
  structure: structureSchema.optional(),
  structures: z.array(structureSchema).optional(),
});

type Dimensions = z.infer<typeof dimensionsSchema>;

/** Turns a key of positions, such as "0:2", into the values that they stand for, such as EUR and SR_10Y. */
function resolveKey(key: string, dimensions: Dimensions) {
  const positions = key.split(":");
  return dimensions.map(({ values }, i) => values[Number(positions[i])] ?? { id: "" });
}

/** Undefined if the document is not SDMX-JSON. */
export function sdmxObservations(document: unknown): Observations | undefined {
  // The message may be wrapped in `data`.
  const body = (document as { data?: unknown } | null)?.data ?? document;
  const message = messageSchema.safeParse(body).data;
  if (!message) return undefined;

  const all = new Observations();
  for (const dataSet of message.dataSets) {
    const structure = message.structure ?? message.structures?.[dataSet.structure ?? 0];
    if (!structure) return undefined;
    const dimensions = [...structure.dimensions.series, ...structure.dimensions.observation];
    const named = dimensions.findLastIndex(({ id }) => /^TIME/i.test(id));
    const timeIndex = named >= 0 ? named : dimensions.length - 1;

    // A flat data set has no series, and every dimension in the key of an observation.
    const series = [...Object.entries(dataSet.series), ["", dataSet] as const];
    for (const [seriesKey, { observations = {} }] of series) {
      for (const key in observations) {
        const observation = observations[key];
        const categories = resolveKey(seriesKey === "" ? key : `${seriesKey}:${key}`, dimensions);
        all.add(categories, timeIndex, Array.isArray(observation) ? observation[0] : observation);
      }
    }
  }
  return all;
}
