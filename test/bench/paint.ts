// How long the dashboard takes to draw.
import type { Browser } from "playwright-core";
import { seconds } from "./measure.ts";

/** In the page, since Playwright's own waits look only every half second after the first few. */
const untilPainted = (selector: string) => `new Promise(function look(done) {
  const isDrawn = document.querySelector("${selector}");
  requestAnimationFrame(() => (isDrawn ? setTimeout(done) : look(done)));
})`;

export async function secondsToPaint(browser: Browser, url: string, view: string) {
  const page = await browser.newPage();
  const took = await seconds(async () => {
    await page.goto(`${url}#/${view}`);
    await page.evaluate(untilPainted("main[aria-busy=false]"));
  });
  const rest = await seconds(() => page.evaluate(untilPainted("main:not(:has([aria-busy=true]))")));
  if (await page.getByText("could not be loaded").isVisible()) throw new Error(`${view} could not be loaded.`);
  await page.close();
  return { took, withLateCards: took + rest };
}
