// The parts of a configuration that affect results, as digests that instances can compare.
// Secrets, addresses, paths and timing are in none of them.

import { namedSinks } from "../../alerts/sink-settings.ts";
import { curveSettingsSchema } from "../../messages/settings.ts";
import { groupBy } from "../../util/collections.ts";
import { digest } from "../../util/digest.ts";
import type { Config, CurveDefaults } from "../config/config.ts";
import { type Problem, problemOf } from "../ports/problem.ts";
import { type InstanceRecord, instanceLabel } from "../store/instance-tables.ts";

interface Part {
  /** For people. */
  readonly name: string;
  /** The services whose results rest on it. */
  readonly services: readonly string[];
  contentOf(config: Config): unknown;
}

const SETTING_KEYS: readonly string[] = curveSettingsSchema.keyof().options;

function settingsIn(entry: CurveDefaults) {
  return Object.entries(entry).filter(([key, value]) => SETTING_KEYS.includes(key) && value !== undefined);
}

/** By id, so that their order does not count. Those with no content are left out. */
function byId<Entry extends { readonly id: string }>(entries: readonly Entry[], contentOf: (entry: Entry) => object) {
  const contents = entries.map((entry) => [entry.id, contentOf(entry)] as const);
  return Object.fromEntries(contents.filter(([, content]) => Object.keys(content).length > 0));
}

const PARTS: Record<string, Part> = {
  curves: {
    name: "the curves' models and settings",
    services: ["filter"],
    contentOf: ({ defaults, curves }) => [settingsIn(defaults), byId(curves, settingsIn)],
  },
  reading: {
    name: "how the curves' files are read",
    services: ["ingest"],
    contentOf: ({ curves }) => byId(curves, ({ read }) => read),
  },
  books: {
    name: "the books or the files that they name",
    services: ["filter", "hedger", "alerter"],
    // The hedger goes by this very digest to see that a book has changed.
    contentOf: ({ books }) => byId(books, (book) => [digest(book)]),
  },
  alerts: {
    name: "the alert rules",
    services: ["alerter"],
    contentOf: ({ defaults, curves }) => [defaults.alerts ?? {}, byId(curves, ({ alerts }) => alerts ?? {})],
  },
  sinks: {
    name: "the sinks or what they take",
    services: ["alerter"],
    contentOf: ({ sinks }) =>
      Object.fromEntries(
        namedSinks(sinks).map((sink) => [sink.name, [sink.type, sink.curves, sink.rules, sink.severity]]),
      ),
  },
};

function withSortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(entries.map(([key, item]) => [key, withSortedKeys(item)]));
}

/** Of the parts that these services use. */
export function configParts(config: Config, services: readonly string[]): Record<string, string> {
  const used = Object.entries(PARTS).filter(([, part]) => part.services.some((service) => services.includes(service)));
  return Object.fromEntries(used.map(([key, part]) => [key, digest(withSortedKeys(part.contentOf(config)))]));
}

export function configDifferences(running: readonly InstanceRecord[]): Problem[] {
  const earliestFirst = running.toSorted((a, b) => a.rank - b.rank);
  return Object.entries(PARTS).flatMap(([key, { name }]) => {
    const users = earliestFirst.filter(({ parts }) => key in parts);
    const groups = [...groupBy(users, ({ parts }) => parts[key]).values()];
    const firstDissenter = groups[1]?.[0];
    if (!firstDissenter) return [];

    const sides = groups.map((group) => group.map(instanceLabel).join(" and "));
    const meanwhile = key === "books" ? " Until then, the hedger that started first keeps each book." : "";
    const message =
      `Running instances differ in ${name}: ${sides.join(", against ")}. ` +
      `Restart those that have the wrong configuration.${meanwhile}`;
    return problemOf({ kind: "configurations-differ", subject: key, since: firstDissenter.joinedAt, message });
  });
}
