import { z } from "zod";

const dimensions = z.array(z.object({ id: z.string(), values: z.array(z.object({ id: z.string() })) }));
const structure = z.object({ dimensions: z.object({ series: dimensions, observation: dimensions }) });
const series = z.record(z.string(), z.object({ observations: z.record(z.string(), z.array(z.unknown())) }));
const message = z.object({
  dataSets: z.array(z.object({ series })),
  structure: structure.optional(),
  structures: z.array(structure).optional(),
});

/** SDMX-JSON names each series and period by its position in a list. Nothing for any other document. */
export function sdmxRecords(document: unknown): object[] | undefined {
  const { data } = message.safeParse((document as { data?: unknown } | null)?.data ?? document);
  const known = (data?.structure ?? data?.structures?.[0])?.dimensions;
  if (!data || !known) return undefined;
  const spell = (key: string, list: typeof known.series) =>
    key
      .split(":")
      .map((index, i) => list[i]?.values[Number(index)]?.id)
      .join(".");
  return data.dataSets.flatMap((set) =>
    Object.entries(set.series).flatMap(([key, { observations }]) =>
      Object.entries(observations).map(([period, [value]]) => ({
        series: spell(key, known.series),
        date: spell(period, known.observation),
        value,
      })),
    ),
  );
}
