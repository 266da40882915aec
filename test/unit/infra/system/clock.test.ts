import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, expect, test, vi } from "vitest";
import { checkSchedule, createClock } from "../../../../infra/system/clock.ts";

const fakeLog = () => ({ debug: vi.fn(), info: vi.fn(), warn: vi.fn(), error: vi.fn() });

afterEach(() => vi.useRealTimers());

test("a timer skips its turn while a run is under way, and stopping waits for that run", async () => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const events: string[] = [];
  const timer = createClock(fakeLog()).every(10, async () => {
    events.push("start");
    await sleep(1);
    events.push("end");
  });

  vi.advanceTimersByTime(50);
  await timer.stop();
  expect(events).toEqual(["start", "end"]);
});

test("a run that throws is logged, and the next one happens", async () => {
  vi.useFakeTimers();
  const log = fakeLog();
  const timer = createClock(log).every(10, () => {
    throw new Error("broken");
  });

  await vi.advanceTimersByTimeAsync(25);
  await timer.stop();
  expect(log.error).toHaveBeenCalledTimes(3);
  expect(log.error).toHaveBeenLastCalledWith(
    { error: "broken", stack: expect.stringContaining("clock.test.ts") },
    expect.any(String),
  );
});

test("a schedule needs a cron expression and a time zone", () => {
  expect(() => checkSchedule("0 6 * * 6", "America/New_York")).not.toThrow();
  expect(() => checkSchedule("weekly", "UTC")).toThrow("not a cron expression");
  expect(() => checkSchedule("0 6 * * 6", "New York")).toThrow("not a time zone");
});
