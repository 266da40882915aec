import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { loadConfig } from "../../services/cli/input/config.ts";
import { SERVICE_NAMES } from "../../services/cli/runtime/start/index.ts";
import { ROOT } from "../support/cli.ts";

test("the compose file runs every service with a valid configuration, on loopback only", async () => {
  const { services } = parse(readFileSync(join(ROOT, "docker-compose.yml"), "utf8"), { merge: true });
  expect(Object.keys(services).sort()).toEqual(["kafka", "redis", ...SERVICE_NAMES].sort());
  for (const name of SERVICE_NAMES) expect(services[name].command).toEqual(["service", name]);

  for (const [name, { ports = [], healthcheck }] of Object.entries<any>(services)) {
    expect(healthcheck.test.length, name).toBeGreaterThan(0);
    for (const port of ports) expect(port, name).toMatch(/^127\.0\.0\.1:/);
  }

  const broker = services.filter.environment.TENORLINE_KAFKA;
  expect(services.kafka.environment.KAFKA_ADVERTISED_LISTENERS).toContain(`://${broker}`);

  const example = await loadConfig({ config: join(ROOT, "tenorline.example.yaml") });
  expect(example.books.map(({ id }) => id)).toEqual(["pension", "fund"]);
});
