// Users' own rules, as the configuration states them.
import * as z from "zod";
import { nameSchema } from "../../rates/curves/fields.ts";
import { parseSpread } from "../../rates/curves/spread.ts";
import { messageOf } from "../../util/errors.ts";
import { severitySchema } from "../finding.ts";

const CONDITIONS = ["above", "below", "moveBp", "moveSd"] as const;
const MOST_RULES = 100;

const rateSchema = z
  .union([z.string(), z.number()], { error: "give a tenor, a spread or a butterfly, such as 10Y, 2s10s or 2s5s10s" })
  .superRefine((text, context) => {
    try {
      parseSpread(text);
    } catch (error) {
      context.addIssue({ code: "custom", message: messageOf(error) });
    }
  });

const levelSchema = z.number({ error: "give a plain number, in percent for a tenor and in bp for any other rate" });
const sizeSchema = z
  .number({ error: "give a plain number, without its unit" })
  .positive("give a size above 0, which counts in both directions");

const fieldsSchema = z.strictObject({
  rate: rateSchema.describe("A tenor, a spread or a butterfly, such as 10Y, 2s10s, 3M/10Y or 2s5s10s."),
  above: levelSchema.optional().describe("It rises above this: percent for a tenor, and otherwise bp."),
  below: levelSchema.optional().describe("It falls below this: percent for a tenor, and otherwise bp."),
  moveBp: sizeSchema.optional().describe("It moves by at least this many bp in one observation, either way."),
  moveSd: sizeSchema.optional().describe("It moves by at least this many standard deviations of its past moves."),
  severity: severitySchema.optional().describe("Default: warning."),
  name: nameSchema.optional().describe("Begins the alert's text."),
});
export type CustomRuleSettings = z.infer<typeof fieldsSchema>;

const conditionsOf = (settings: CustomRuleSettings) => CONDITIONS.filter((key) => settings[key] !== undefined);

/** Of settings that the schema has passed. The subject is what the rule says, so its place in the list is no part. */
export function parseCustomRule(settings: CustomRuleSettings) {
  const { rate, name, severity = "warning" } = settings;
  const spread = parseSpread(rate);
  const condition = conditionsOf(settings)[0]!;
  const limit = settings[condition]!;
  const prefix = name === undefined ? "" : `${name}: `;
  return { spread, condition, limit, severity, prefix, subject: `${prefix}${spread.label} ${condition} ${limit}` };
}
export type CustomRule = ReturnType<typeof parseCustomRule>;

const ruleSchema = fieldsSchema.superRefine((settings, context) => {
  const given = conditionsOf(settings);
  if (given.length === 0) context.addIssue(`the rule has no condition. Give one of ${CONDITIONS.join(", ")}`);
  if (given.length > 1) context.addIssue(`the rule has ${given.join(" and ")}. Write a rule for each`);
});

/** Two rules with one subject would share their alerts' ids. */
function refuseRepeats(rules: readonly CustomRuleSettings[], context: z.RefinementCtx): void {
  // A rule that is at fault has no subject.
  if (context.issues.length > 0) return;
  const subjects = rules.map((settings) => parseCustomRule(settings).subject);
  for (const [i, subject] of subjects.entries()) {
    const first = subjects.indexOf(subject);
    const message = `it repeats rules[${first}]. Remove it, or give it a name of its own`;
    if (first < i) context.addIssue({ code: "custom", path: [i], message });
  }
}

export const customSettingsSchema = z.strictObject({
  rules: z
    .array(ruleSchema, { error: "give a list of rules, such as [{ rate: 10Y, above: 5 }]" })
    .max(MOST_RULES, `a curve has at most ${MOST_RULES} rules`)
    .superRefine(refuseRepeats)
    .optional()
    .describe("Your own levels and moves. A curve's list replaces that of the defaults."),
});
