import { expect, test } from "vitest";
import { AlertLifecycle } from "../../../shared/alerts/lifecycle.ts";

const GO_LIVE = "2024-03-15";

function open(silences: any[] = []) {
  return new AlertLifecycle({
    curve: "c",
    simulated: false,
    isLiveDay: (date) => date >= GO_LIVE,
    silences: () => silences,
    sinks: [{ type: "log", name: "log" }],
    program: "test",
    now: new Date("2024-03-20T12:00Z"),
  });
}

const finding = (date: string, lasting = false): any => ({ date, subject: "", severity: "warning", text: "", lasting });

test("an event before go-live is past and notifies nobody", () => {
  expect(open().raise("shock", finding("2024-03-14"))).toMatchObject({ status: "past", unsent: "history", notify: [] });
});

test("a live event notifies once, and is past after a week", () => {
  const lifecycle = open();
  const alert = lifecycle.raise("shock", finding(GO_LIVE));
  expect(alert).toMatchObject({ status: "open", revision: 1, notify: ["log"] });

  lifecycle.raise("shock", finding(GO_LIVE));
  lifecycle.expireEvents("2024-03-22");
  expect(lifecycle.revisions).toHaveLength(1);

  lifecycle.expireEvents("2024-03-23");
  expect(lifecycle.get(alert.id)).toMatchObject({ status: "past", revision: 2, notify: [] });
});

test("a withdrawn alert can be raised again", () => {
  const lifecycle = open();
  const { id } = lifecycle.raise("shock", finding(GO_LIVE));
  lifecycle.withdraw(id, "corrected");
  expect(lifecycle.get(id)).toMatchObject({ status: "resolved", resolved: { corrected: true }, notify: ["log"] });
  expect(lifecycle.raise("shock", finding(GO_LIVE))).toMatchObject({ status: "open", revision: 3, notify: ["log"] });
});

test("a condition that outlasts its silence notifies then", () => {
  const silences = [{ rule: null, until: "2024-03-21T00:00Z" }];
  const lifecycle = open(silences);
  const alert = lifecycle.raise("volatility", finding(GO_LIVE, true));
  expect(alert).toMatchObject({ unsent: "silenced", notify: [] });

  silences.pop();
  lifecycle.endSilences();
  expect(lifecycle.get(alert.id)).toMatchObject({ unsent: null, notify: ["log"] });
});
