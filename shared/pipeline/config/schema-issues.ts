// Turns what the schema of a configuration or a book rejects into sentences that name the place and the cure.
import * as z from "zod";
import { toDotPath } from "zod/v4/core";
import { suggestion } from "../../util/suggest.ts";

type Issue = z.core.$ZodIssue;
type Path = readonly PropertyKey[];

interface JsonSchema {
  readonly properties?: Record<string, JsonSchema>;
  readonly items?: JsonSchema;
  readonly anyOf?: JsonSchema[];
  readonly oneOf?: JsonSchema[];
}

const MOST_ISSUES = 5;

export function describeIssues(root: z.ZodType, issues: readonly Issue[]): string {
  const sentences = issues.slice(0, MOST_ISSUES).map((issue) => describeIssue(root, issue, []));
  return sentences.join("\n  ");
}

function describeIssue(root: z.ZodType, issue: Issue, parentPath: Path): string {
  const path = [...parentPath, ...issue.path];
  if (issue.code === "invalid_union") {
    // The branch that got past the check of its type is the one that the user meant.
    const meant = issue.errors.flat().find((branch) => branch.code !== "invalid_type" || branch.path.length > 0);
    if (meant) return describeIssue(root, meant, path);
  }

  const place = toDotPath(path) || "the top level";
  if (issue.code !== "unrecognized_keys") return `${place}: ${issue.message.replace(/\.$/, "")}.`;

  const schema = z.toJSONSchema(root, { io: "input" }) as JsonSchema;
  const knownKeys = [...new Set(keysAt(schema, path))];
  return issue.keys.map((key) => describeUnknownKey(place, key, knownKeys)).join(" ");
}

function describeUnknownKey(place: string, key: string, knownKeys: readonly string[]): string {
  const advice = suggestion(key, knownKeys) || ` It takes ${knownKeys.join(", ")}.`;
  return `${place} has no key "${key}".${advice}`;
}

/** The keys that an object at this path may have, in any branch of the unions on the way. */
function keysAt(schema: JsonSchema | undefined, path: Path): string[] {
  if (!schema) return [];
  const branches = schema.anyOf ?? schema.oneOf ?? [];
  const branchKeys = branches.flatMap((branch) => keysAt(branch, path));

  const [step, ...rest] = path;
  if (step === undefined) return [...Object.keys(schema.properties ?? {}), ...branchKeys];
  const child = typeof step === "number" ? schema.items : schema.properties?.[String(step)];
  return [...keysAt(child, rest), ...branchKeys];
}
