// The configuration file, with the flags and the environment on top.
import { dirname, resolve } from "node:path";
import { parseDocument } from "yaml";
import { z } from "zod";
import { checkSchedule } from "../../../infra/system/clock.ts";
import { readSources } from "../../../infra/system/files.ts";
import { decodeText } from "../../../shared/loaders/formats/text.ts";
import { apiSettingsSchema } from "../../../shared/pipeline/config/api-settings.ts";
import { type Config, type CurveDefaults, configSchema } from "../../../shared/pipeline/config/config.ts";
import { checkParameters } from "../../../shared/rates/models/filter.ts";
import { modelNamed } from "../../../shared/rates/models/registry.ts";
import { InputError, messageOf } from "../../../shared/util/errors.ts";
import { suggestion } from "../../../shared/util/suggest.ts";
import type { ListenFlags, PipelineFlags } from "../options/flags.ts";
import { loadBook } from "./load-book.ts";
import { readParameters } from "./parameter-file.ts";

type Parsed = z.infer<typeof configSchema>;

/** `${NAME}` in a value stands for that environment variable, so that secrets need not be in the file. */
function withEnvironment(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withEnvironment);
  if (typeof value === "object" && value !== null) {
    const filled = Object.entries(value).filter(([key, item]) => item !== null || !SECTIONS.includes(key));
    return Object.fromEntries(filled.map(([key, item]) => [key, withEnvironment(item)]));
  }
  if (typeof value !== "string") return value;
  return value.replace(/\$\{(\w+)\}/g, (_, name: string) => {
    const text = process.env[name];
    if (text === undefined) throw new InputError(`the environment variable ${name} is not set.`);
    return text;
  });
}

/** A section whose lines are all commented out is null in YAML. */
const SECTIONS = Object.keys(configSchema.shape);

interface JsonSchema {
  readonly properties?: Record<string, JsonSchema>;
  readonly items?: JsonSchema;
  readonly anyOf?: JsonSchema[];
  readonly oneOf?: JsonSchema[];
}

function keysAt(schema: JsonSchema | undefined, path: readonly PropertyKey[]): string[] {
  if (!schema) return [];
  const variants = (schema.anyOf ?? schema.oneOf ?? []).flatMap((variant) => keysAt(variant, path));
  const [first, ...rest] = path;
  if (first === undefined) return [...Object.keys(schema.properties ?? {}), ...variants];
  return [...keysAt(typeof first === "number" ? schema.items : schema.properties?.[String(first)], rest), ...variants];
}

function describeIssue(issue: z.core.$ZodIssue, within: readonly PropertyKey[] = []): string {
  const path = [...within, ...issue.path];
  // Of a union, the branch that got past its type says the most.
  const inner =
    issue.code === "invalid_union"
      ? issue.errors.flat().find((branch) => branch.code !== "invalid_type" || branch.path.length > 0)
      : undefined;
  if (inner) return describeIssue(inner, path);
  const place = z.core.toDotPath(path) || "the top level";
  if (issue.code !== "unrecognized_keys") return `${place}: ${issue.message.replace(/\.$/, "")}.`;
  const known = keysAt(z.toJSONSchema(configSchema, { io: "input" }) as JsonSchema, path);
  return issue.keys
    .map(
      (key) =>
        `${place} has no key "${key}".${suggestion(key, known) || ` It takes ${[...new Set(known)].join(", ")}.`}`,
    )
    .join(" ");
}

function parseConfig(text: string): Parsed {
  // The parser does not end a comment at a lone carriage return.
  const document = parseDocument(text.replace(/\r\n?/g, "\n"));
  // The parser's own message quotes the line, which may hold a secret.
  const [fault] = document.errors;
  if (fault) throw new InputError(`${fault.message.split("\n")[0]!.replace(/:$/, "")}. Mend the YAML there.`);
  const result = configSchema.safeParse(withEnvironment(document.toJS() ?? {}));
  if (!result.success) {
    throw new InputError(
      result.error.issues
        .slice(0, 5)
        .map((issue) => describeIssue(issue))
        .join("\n  "),
    );
  }
  const { curves, books, estimator } = result.data;
  for (const [kind, ids] of [
    ["curves", curves.map(({ id }) => id)],
    ["books", books.map(({ id }) => id)],
  ] as const) {
    const repeated = ids.find((id, i) => ids.indexOf(id) < i);
    if (repeated !== undefined) throw new InputError(`two ${kind} have the id "${repeated}". Rename one.`);
  }
  checkSchedule(estimator.sweep, estimator.timezone);
  for (const { feed } of curves) {
    if (feed?.poll) checkSchedule(feed.poll, feed.timezone ?? "UTC");
  }
  return result.data;
}

async function withParameters<Entry extends Parsed["defaults"]>({ parameters, ...entry }: Entry, folder: string) {
  entry.models?.forEach(modelNamed);
  const sets = parameters?.map((set) =>
    typeof set === "string" ? readParameters(resolve(folder, set)) : checkParameters(set),
  );
  return { ...entry, parameters: sets && (await Promise.all(sets)) } satisfies CurveDefaults;
}

async function readConfig(path: string | undefined): Promise<Config> {
  const [source] = await readSources(path === undefined ? [] : [path]);
  const folder = path === undefined ? process.cwd() : dirname(resolve(path));
  try {
    const parsed = parseConfig(source ? decodeText(source.bytes) : "");
    const curves = await Promise.all(parsed.curves.map((entry) => withParameters(entry, folder)));
    const books = await Promise.all(parsed.books.map((entry) => loadBook(entry, folder)));
    return { ...parsed, folder, curves, books, defaults: await withParameters(parsed.defaults, folder) };
  } catch (error) {
    throw new InputError(`${path}: ${messageOf(error)}`);
  }
}

/** Tokens come from the environment and not from flags, which other users of the machine can see. */
function apiSettings({ api }: Config, { host = api.host, port = api.port }: ListenFlags): Config["api"] {
  const { TENORLINE_TOKEN: write, TENORLINE_READ_TOKEN: read } = process.env;
  const result = apiSettingsSchema.safeParse({
    ...api,
    host,
    port,
    writeToken: write || api.writeToken,
    readToken: read || api.readToken,
  });
  if (result.success) return result.data;
  throw new InputError(`TENORLINE_TOKEN or TENORLINE_READ_TOKEN: ${result.error.issues[0]!.message}.`);
}

export async function loadConfig(flags: PipelineFlags & ListenFlags): Promise<Config> {
  const written = await readConfig(flags.config);
  const config = { ...written, api: apiSettings(written, flags) };
  if (flags.dataDir && (flags.kafka || flags.redis)) {
    throw new InputError("Give either --data-dir, or --kafka with --redis. Check the TENORLINE_ variables too.");
  }
  if (flags.dataDir) return { ...config, dataDir: resolve(flags.dataDir), kafka: undefined, redis: undefined };
  const given = configSchema.parse({ kafka: {}, redis: {} });
  const kafka = { ...given.kafka!, ...config.kafka, ...(flags.kafka && { brokers: flags.kafka }) };
  const redis = { ...given.redis!, ...config.redis, ...(flags.redis && { url: flags.redis }) };
  if (kafka.brokers.length > 0 && redis.url) return { ...config, kafka, redis };
  if (kafka.brokers.length > 0 || redis.url) {
    throw new InputError("Kafka and Redis work together. Give both --kafka and --redis, or neither.");
  }
  const dataDir = config.dataDir === undefined ? resolve(".tenorline") : resolve(config.folder, config.dataDir);
  return { ...config, dataDir, kafka: undefined, redis: undefined };
}
