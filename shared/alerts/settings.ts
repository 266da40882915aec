import * as z from "zod";
import { RULE_NAMES, RULES, type RuleName } from "./registry.ts";
import type { Rule } from "./rule.ts";

const common = { enabled: z.boolean().optional().describe("False turns the rule off.") };

export type AlertSettings = {
  readonly [Name in RuleName]?: z.infer<(typeof RULES)[Name]["settings"]> & { readonly enabled?: boolean | undefined };
};

export const alertSettingsSchema = z.strictObject(
  Object.fromEntries(RULE_NAMES.map((name) => [name, (RULES[name] as Rule).settings.extend(common).optional()])),
) as z.ZodType<AlertSettings>;

/** Key by key, a later layer wins. */
export function mergeAlertSettings(...layers: (AlertSettings | undefined)[]): AlertSettings {
  const merged = (name: RuleName) => Object.assign({}, ...layers.map((layer) => layer?.[name]));
  return Object.fromEntries(RULE_NAMES.map((name) => [name, merged(name)]));
}

export interface RuleInForce {
  readonly name: RuleName;
  readonly rule: Rule;
  readonly settings: Record<string, unknown>;
}

export function rulesInForce(all: AlertSettings): RuleInForce[] {
  return RULE_NAMES.flatMap((name) => {
    const { enabled = true, ...settings } = all[name] ?? {};
    return enabled ? [{ name, rule: RULES[name] as Rule, settings }] : [];
  });
}
