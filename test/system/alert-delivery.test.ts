import { createHmac } from "node:crypto";
import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { file, json, scratch, start, succeed, tenorline, until } from "../support/cli.ts";
import { csvOf, quotes } from "../support/curves.ts";
import { shocked } from "../support/days.ts";
import { type Received, serve } from "../support/http.ts";
import { QUICK } from "../support/pipeline.ts";

const MARKET = quotes(200, 3);

function signatureOf({ headers, body }: Received, secret: string) {
  const signed = `${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`;
  return `v1,${createHmac("sha256", secret).update(signed).digest("base64")}`;
}

test("delivery outlasts a receiver that fails and hangs, and a killed alerter; a dead sink delays no other", async () => {
  let condition: "failing" | "hanging" | "well" = "failing";
  const flaky = await serve((_, response) => {
    if (condition === "hanging") return;
    response.writeHead(condition === "failing" ? 500 : 200).end();
  });
  const dead = await serve(() => {});
  const healthy = await serve((_, response) => response.end());
  const sinks = [
    { type: "webhook", name: "dead", url: `${dead.url}/secret-path`, timeoutSeconds: 200 },
    { type: "webhook", url: flaky.url, secret: `\${HOOK_SECRET}`, timeoutSeconds: 2 },
    { type: "slack", url: `${healthy.url}/slack` },
    { type: "alertmanager", url: healthy.url },
  ].map((sink) => ({ ...sink, rules: ["shock"] }));
  const curve = "<!channel> & [x](y)";
  const where = ["--data-dir", scratch(), "--config", file("config.json", { defaults: QUICK, sinks })];
  const options = { env: { HOOK_SECRET: "secret-key" } };

  const history = file("history.csv", csvOf(MARKET.slice(0, 150)));
  await succeed(["run", history, "--curve", curve, "--once", ...where], options);
  const filter = start(["service", "filter", ...where], options);
  const firstAlerter = start(["service", "alerter", ...where], options);
  await succeed(["push", file("day.csv", csvOf([shocked(MARKET[150])])), "--curve", curve, ...where], options);
  const postedTo = (url: string) => healthy.requests.find((request) => request.url === url);
  const hasReachedOthers = () => postedTo("/slack") && postedTo("/api/v2/alerts");
  await until("a failed attempt and the other sinks", () => flaky.requests.length > 0 && hasReachedOthers());

  condition = "hanging";
  const failedAttempts = flaky.requests.length;
  await until("a hanging attempt", () => flaky.requests.length > failedAttempts);
  const killed = await firstAlerter.stop("SIGKILL");

  condition = "well";
  const earlierAttempts = flaky.requests.length;
  const secondAlerter = start(["service", "alerter", ...where], options);
  await until("the delivery", () => flaky.requests.length > earlierAttempts);

  const ids = new Set(flaky.requests.map(({ headers }) => headers["webhook-id"]));
  expect(ids.size).toBe(1);
  const delivery = flaky.requests.at(-1)!;
  expect(delivery.headers["webhook-signature"]).toBe(signatureOf(delivery, "secret-key"));

  const sentTo = (url: string) => JSON.parse(postedTo(url)!.body);
  expect(sentTo("/slack").text).toContain("&lt;!channel&gt; &amp; [x]\u200B(y)");
  expect(sentTo("/api/v2/alerts")).toMatchObject([{ labels: { curve, rule: "shock" } }]);

  const [alerterExit, filterExit] = await Promise.all([secondAlerter.stop(), filter.stop()]);
  expect(alerterExit.status).toBe(0);
  expect(filterExit.status).toBe(0);
  expect(killed.stderr).toContain("the sink answered 500");
  expect(killed.stderr).not.toContain("secret-");
  expect(alerterExit.stderr).not.toContain("secret-");
  for (const server of [flaky, dead, healthy]) server.close();
});

test("the Standard Webhooks library verifies every form of secret, and a text secret still signs as text", async () => {
  const key = Buffer.from("thirty-two bytes make a good key").toString("base64");
  const asItIs = { prefixed: `whsec_${key}`, bare: key, hex: "9f86d081884c7d659a2feaa0c55ad015", line: `${key}\n` };
  const needingAdvice = { text: "not base64!", accents: "clé secrète", unpadded: `whsec_${key.replace("=", "")}` };
  const secrets = Object.entries({ ...asItIs, ...needingAdvice });
  const receiver = await serve((_, response) => response.end());
  const sinks = secrets.map(([name, secret]) => ({ type: "webhook", name, url: `${receiver.url}/${name}`, secret }));
  const { stderr } = await tenorline(["test-alert", "--config", file("config.json", { sinks })]);

  for (const [name, secret] of secrets) {
    const request = receiver.requests.find(({ url }) => url === `/${name}`)!;
    const headers = request.headers as Record<string, string>;
    const asAdvised = `whsec_${name === "unpadded" ? key : Buffer.from(secret).toString("base64")}`;
    const library = new Webhook(name in asItIs ? secret : asAdvised);
    expect(library.verify(request.body, headers), name).toMatchObject({ rule: "test" });
    expect(() => library.verify(`${request.body} `, headers), name).toThrow("No matching signature");
    if (!secret.startsWith("whsec_"))
      expect(headers["webhook-signature"].split(" ")[0]).toBe(signatureOf(request, secret));
  }

  const advised = stderr.split("\n").filter((line) => line.includes("Standard Webhooks"));
  expect(advised.map((line) => JSON.parse(line).sink)).toEqual(Object.keys(needingAdvice));
  for (const [, secret] of secrets) expect(stderr).not.toContain(secret);
});

test("test-alert says which sinks took it", async () => {
  const receiver = await serve(({ url }, response) => response.writeHead(url === "/good" ? 200 : 404).end());
  const config = (path: string) => file("config.json", { sinks: [{ type: "webhook", url: receiver.url + path }] });

  expect(await json(["test-alert", "--config", config("/good")])).toEqual([
    { sink: "log", error: null },
    { sink: "webhook", error: null },
  ]);

  const refused = await tenorline(["test-alert", "--config", config("/bad")]);
  expect(refused.status).toBe(1);
  expect(refused.stdout).toContain("answered 404");
});
