import { expect, onTestFinished, test } from "vitest";
import { alertAddress } from "../../shared/alerts/address.ts";
import { file, json, scratch, start, succeed, tenorline, until } from "../support/cli.ts";
import { csvOf, quotes } from "../support/curves.ts";
import { shocked } from "../support/days.ts";
import { serve } from "../support/http.ts";
import { QUICK } from "../support/pipeline.ts";

const MARKET = quotes(151, 3);
const PUBLIC_URL = "https://rates.example.com/tenorline/";

/** One sink of each kind, and the links that each has been sent. */
async function receivers(routing: object = {}) {
  const server = await serve((_, response) => response.end());
  onTestFinished(server.close);
  const sinks = ["webhook", "slack", "alertmanager"].map((type) => ({
    type,
    url: `${server.url}/${type}`,
    ...routing,
  }));
  function firstTo(path: string) {
    const request = server.requests.find(({ url, body }) => url.startsWith(path) && body !== "");
    return request && JSON.parse(request.body);
  }
  const received = () => ({
    webhook: firstTo("/webhook"),
    slack: firstTo("/slack")?.text,
    alertmanager: firstTo("/alertmanager")?.[0],
  });
  return { sinks, received };
}

function expectLinks({ webhook, slack, alertmanager }: any, stderr: string, base: string) {
  const link = base + alertAddress(webhook);
  expect(webhook.link).toBe(link);
  expect(alertmanager.generatorURL).toBe(link);
  expect(slack.match(/<.*>/g)).toEqual([`<${link.replaceAll("&", "&amp;")}|Open in Tenorline>`]);
  expect(stderr).toContain(`"link":"${link}"`);
}

test("an alert that waited for the start links to the process's own dashboard, and is stored without it", async () => {
  const { sinks, received } = await receivers({ rules: ["shock"] });
  const curve = "<!here> a|b & @c](d)";
  const where = ["--curve", curve, "--data-dir", scratch(), "--config", file("c.json", { defaults: QUICK, sinks })];
  await succeed(["run", file("history.csv", csvOf(MARKET.slice(0, 150))), "--once", ...where]);

  const running = start(["run", file("day.csv", csvOf([shocked(MARKET[150])])), "--port", "0", ...where]);
  await until("every sink", () => Object.values(received()).every(Boolean) && running.output.stderr.includes("[shock"));
  const { stdout, stderr } = await running.stop();

  expectLinks(received(), stderr, /Dashboard: (\S+)/.exec(stdout)![1]);
  expect(received().webhook.curve).toBe(curve);
  const stored = JSON.stringify(await json(["export", "alerts", ...where]));
  expect(stored).toContain(received().webhook.id);
  expect(stored).not.toContain("#/curve");
});

test("a health alert links to the configured address, whatever the API listens on", async () => {
  const { sinks, received } = await receivers({ rules: ["health"] });
  const health = { heartbeatSeconds: 0.2, alertSeconds: 0.1, stallSeconds: 0.5 };
  const config = file("config.json", { defaults: QUICK, sinks, health, api: { publicUrl: PUBLIC_URL } });
  const where = ["--data-dir", scratch(), "--config", config];
  await succeed(["run", file("history.csv", csvOf(MARKET.slice(0, 5))), "--once", ...where]);

  const api = start(["service", "api", "--port", "0", ...where]);
  // No filter runs to take this day.
  await succeed(["push", file("day.csv", csvOf([MARKET[5]])), ...where]);
  await until("every sink", () => Object.values(received()).every(Boolean) && api.output.stderr.includes("[health"));
  const { stderr } = await api.stop();

  expectLinks(received(), stderr, PUBLIC_URL);
  expect(received().webhook.link).toContain("#/operations?");
});

test("the variable outranks the file, and a wrong one is named", async () => {
  const { sinks, received } = await receivers();
  const command = ["test-alert", "--config", file("c.json", { sinks, api: { publicUrl: "https://old.example.com" } })];
  const { stderr } = await tenorline(command, { env: { TENORLINE_PUBLIC_URL: PUBLIC_URL } });
  expectLinks(received(), stderr, PUBLIC_URL);

  const refused = await tenorline(command, { env: { TENORLINE_PUBLIC_URL: "rates.example.com" } });
  expect(refused.stderr).toContain("TENORLINE_PUBLIC_URL: expected an address that starts with http");
});

test("with no address to link to, no link is sent", async () => {
  const { sinks, received } = await receivers();
  await succeed(["test-alert", "--config", file("config.json", { sinks })]);

  const { webhook, slack, alertmanager } = received();
  expect(webhook).not.toHaveProperty("link");
  expect(alertmanager).not.toHaveProperty("generatorURL");
  expect(slack).toMatch(/\(\S+-test-\w+\)$/);
});
