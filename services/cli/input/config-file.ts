// Reads the configuration file, and the files that it names.
import { dirname, resolve } from "node:path";
import { parseDocument } from "yaml";
import type { z } from "zod";
import { checkSchedule } from "../../../infra/system/clock.ts";
import { readSource } from "../../../infra/system/files.ts";
import { decodeText } from "../../../shared/loaders/formats/decoding.ts";
import { type Config, type CurveDefaults, configSchema } from "../../../shared/pipeline/config/config.ts";
import { describeIssues } from "../../../shared/pipeline/config/schema-issues.ts";
import { PROBLEM_KINDS } from "../../../shared/pipeline/ports/problem.ts";
import { checkParameters } from "../../../shared/rates/models/check-parameters.ts";
import { modelNamed } from "../../../shared/rates/models/registry.ts";
import { firstOf, firstRepeated } from "../../../shared/util/collections.ts";
import { InputError, messageOf } from "../../../shared/util/errors.ts";
import { loadBook } from "./load-book.ts";
import { knownName } from "./names.ts";
import { readParameters } from "./parameter-file.ts";

type ParsedConfig = z.infer<typeof configSchema>;

const SECTIONS = Object.keys(configSchema.shape);

/** With no path, gives the defaults. */
export async function readConfigFile(path: string | undefined): Promise<Config> {
  if (path === undefined) return withFilesRead(parseConfig(""), process.cwd());

  const { bytes } = await readSource(path);
  // In a container, the configuration and the files that it names may be mounted apart.
  const folder = resolve(process.env.TENORLINE_FILES_DIR || dirname(path));
  try {
    return await withFilesRead(parseConfig(decodeText(bytes)), folder);
  } catch (error) {
    throw new InputError(`${path}: ${messageOf(error)}`);
  }
}

function parseConfig(text: string): ParsedConfig {
  const result = configSchema.safeParse(withEnvironment(parseYaml(text)));
  if (!result.success) throw new InputError(describeIssues(configSchema, result.error.issues));

  const config = result.data;
  checkUniqueIds("curves", config.curves);
  checkUniqueIds("books", config.books);
  for (const kind of config.health.ignore) knownName("kind of problem", kind, Object.keys(PROBLEM_KINDS));
  checkSchedule(config.estimator.sweep, config.estimator.timezone);
  for (const { feed } of config.curves) {
    if (feed?.poll) checkSchedule(feed.poll, feed.timezone ?? "UTC");
  }
  return config;
}

function parseYaml(text: string): unknown {
  // The parser does not end a comment at a lone carriage return.
  const document = parseDocument(text.replace(/\r\n?/g, "\n"));
  const [error] = document.errors;
  if (!error) return document.toJS() ?? {};

  // The rest of the parser's message quotes the file, which may hold a secret.
  const firstLine = firstOf(error.message.split("\n"));
  throw new InputError(`${firstLine.replace(/:$/, "")}. Mend the YAML there.`);
}

/** `${NAME}` in a value stands for that environment variable, so that secrets need not be in the file. */
function withEnvironment(value: unknown): unknown {
  if (typeof value === "string") return value.replace(/\$\{(\w+)\}/g, (_, name: string) => requireVariable(name));
  if (Array.isArray(value)) return value.map(withEnvironment);
  if (typeof value !== "object" || value === null) return value;

  const entries = Object.entries(value).filter(([key, item]) => !isEmptySection(key, item));
  return Object.fromEntries(entries.map(([key, item]) => [key, withEnvironment(item)]));
}

/** A section whose lines are all commented out is null in YAML. */
const isEmptySection = (key: string, value: unknown) => value === null && SECTIONS.includes(key);

function requireVariable(name: string): string {
  const text = process.env[name];
  if (text === undefined) throw new InputError(`the environment variable ${name} is not set.`);
  return text;
}

function checkUniqueIds(kind: string, entries: readonly { readonly id: string }[]): void {
  const repeated = firstRepeated(entries.map(({ id }) => id));
  if (repeated !== undefined) throw new InputError(`two ${kind} have the id "${repeated}". Rename one.`);
}

async function withFilesRead(parsed: ParsedConfig, folder: string): Promise<Config> {
  const curves = await Promise.all(parsed.curves.map((entry) => withParametersRead(entry, folder)));
  const books = await Promise.all(parsed.books.map((entry) => loadBook(entry, folder)));
  const defaults = await withParametersRead(parsed.defaults, folder);
  return { ...parsed, folder, curves, books, defaults };
}

/** A parameter set is written in place, or is the name of a file. */
async function withParametersRead<Entry extends ParsedConfig["defaults"]>(
  { parameters, ...entry }: Entry,
  folder: string,
) {
  entry.models?.forEach(modelNamed);
  const reading = parameters?.map((set) =>
    typeof set === "string" ? readParameters(resolve(folder, set)) : checkParameters(set),
  );
  const sets = reading ? await Promise.all(reading) : undefined;
  return { ...entry, parameters: sets } satisfies CurveDefaults;
}
