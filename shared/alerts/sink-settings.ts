import * as z from "zod";
import { nameSchema } from "../rates/curves/fields.ts";
import { severitySchema } from "./finding.ts";
import type { Alert } from "./messages.ts";
import { RULE_NAMES } from "./registry.ts";

const routing = {
  name: nameSchema
    .optional()
    .describe("Pending deliveries are kept under it. Default: the type, then type-2, and so on."),
  curves: z.array(nameSchema).min(1).optional().describe("Only these curves' alerts."),
  rules: z.array(z.enum(RULE_NAMES)).min(1).optional().describe("Only these rules' alerts."),
  severity: severitySchema.optional().describe("The least severity that it takes."),
};

const remote = {
  ...routing,
  url: z.url({ protocol: /^https?$/, error: "expected an address that starts with http:// or https://" }),
  headers: z
    .record(z.string().regex(/^[\w-]+$/), z.string().regex(/^[ -~]*$/, "expected one line of ASCII text"))
    .optional()
    .describe("Sent with each request, as for a token."),
  timeoutSeconds: z.number().positive().max(300).default(10).describe("The longest that one attempt may take."),
};

const secretSchema = z
  .string()
  .min(1)
  .regex(/^(?!whsec_)|^whsec_[A-Za-z0-9+/]{2,}={0,2}$/, "expected base64 after whsec_")
  .describe(
    "Signs each request. Any text, or whsec_ and a key in base64, which Standard Webhooks libraries take as it is.",
  );

const sinkSchema = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("log"), ...routing }),
  z.strictObject({ type: z.literal("webhook"), ...remote, secret: secretSchema.optional() }),
  z.strictObject({ type: z.literal("slack"), ...remote }),
  z.strictObject({ type: z.literal("alertmanager"), ...remote }),
]);
type SinkEntry = z.infer<typeof sinkSchema>;
export type Sink = SinkEntry & { readonly name: string };
export type RemoteSink = Exclude<Sink, { type: "log" }>;

/** The configured sinks with their names. The log is one of them, listed or not. */
export function namedSinks(entries: readonly SinkEntry[]): Sink[] {
  const all = entries.some(({ type }) => type === "log") ? entries : [{ type: "log" as const }, ...entries];
  return all.map((sink, i) => {
    const unnamedBefore = all.slice(0, i).filter(({ type, name }) => type === sink.type && name === undefined);
    const defaultName = unnamedBefore.length === 0 ? sink.type : `${sink.type}-${unnamedBefore.length + 1}`;
    return { ...sink, name: sink.name ?? defaultName };
  });
}

export const sinksSchema = z.array(sinkSchema).superRefine((entries, context) => {
  const names = namedSinks(entries).map(({ name }) => name);
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated) context.addIssue({ code: "custom", message: `two sinks are named "${repeated}"; rename one` });
});

export function isRoutedTo({ curves, rules, severity }: Sink, alert: Alert): boolean {
  const takesCurve = !curves || curves.includes(alert.curve);
  const takesRule = !rules || rules.some((rule) => rule === alert.rule);
  const takesSeverity = severity !== "critical" || alert.severity === "critical";
  return takesCurve && takesRule && takesSeverity;
}
