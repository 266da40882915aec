import { expect, test } from "vitest";
import { readConfigFile } from "../../../../services/cli/input/config-file.ts";
import { alertSettingsOf } from "../../../../shared/pipeline/config/config.ts";
import { file } from "../../../support/cli.ts";

const ABOVE = { rate: "10Y", above: 5 };
const read = (config: object) => readConfigFile(file("config.json", config));
const withRules = (rules: unknown) => ({ alerts: { custom: { rules } } });

test.each([
  [{ rate: "10s2s", below: 0 }, '.rate: "10s2s" does not have its shortest leg first. Write 2s10s.'],
  [{ above: 5 }, ".rate: give a tenor, a spread or a butterfly"],
  [{ rate: "10Y" }, ": the rule has no condition. Give one of above, below, moveBp, moveSd."],
  [{ ...ABOVE, below: 3 }, ": the rule has above and below. Write a rule for each."],
  [{ rate: "10Y", above: "5%" }, ".above: give a plain number, in percent for a tenor"],
  [{ rate: "10Y", moveBp: -10 }, ".moveBp: give a size above 0"],
  [{ rate: "10Y", movebp: 10 }, ' has no key "movebp". Did you mean'],
  [{ ...ABOVE, name: "a\nb" }, ".name: a name cannot hold control characters."],
  [{ rate: 10, above: 5, severity: "critical" }, ": it repeats rules[0]. Remove it"],
])("%j is refused, with the place and the cure", async (rule, message) => {
  const config = { curves: [{ id: "usd", ...withRules([ABOVE, rule]) }] };
  await expect(read(config)).rejects.toThrow(`curves[0].alerts.custom.rules[1]${message}`);
});

test("a curve's list replaces that of the defaults", async () => {
  const own = [{ rate: "2s10s", below: 0 }];
  const config = await read({ defaults: withRules([ABOVE]), curves: [{ id: "usd", ...withRules(own) }] });
  expect(alertSettingsOf(config, "usd").custom).toEqual({ rules: own });
  expect(alertSettingsOf(config, "eur").custom).toEqual({ rules: [ABOVE] });
});
