/** Usage: bench.ts search|redraw ADDRESS FILE. Prints the page's times in seconds, as JSON. */

import { type Page, chromium } from "@playwright/test";

import { PAGE_URL, launchOptions } from "./browser.ts";

const SEARCHES = 3;

/** About as long as a person takes to choose a file. */
const CHOOSING_MS = 2000;

/** From choosing the file until its map is drawn, on a page that has not searched yet. */
async function timeSearch(page: Page, file: string): Promise<number> {
  await page.waitForTimeout(CHOOSING_MS);
  const timing = await page.evaluateHandle(() => ({
    seconds: new Promise<number>((resolve) => {
      let started = 0;
      addEventListener("change", () => (started = performance.now()), { capture: true });
      new MutationObserver(() => {
        if (document.querySelector(".frame svg")) {
          resolve((performance.now() - started) / 1000);
        }
      }).observe(document.body, { childList: true, subtree: true });
    }),
  }));
  await page.locator("input[type=file]").setInputFiles(file);
  return timing.evaluate(({ seconds }) => seconds);
}

/** Each step of a zoom from the whole record to its bases and back, from the key until the frame has been painted. */
async function timeRedraws(page: Page): Promise<number[]> {
  const seconds = [];
  const steps = [...Array.from({ length: 13 }, () => ["+", "ArrowLeft"]).flat(), ...Array<string>(13).fill("-")];
  for (const key of steps) {
    const time = await page.locator(".frame").evaluate(async (frame, key) => {
      const before = frame.innerHTML;
      // A task that is queued within a frame runs once that has been painted.
      await new Promise(requestAnimationFrame);
      const started = performance.now();
      frame.dispatchEvent(new KeyboardEvent("keydown", { key }));
      await new Promise((resolve) => setTimeout(resolve));
      return frame.innerHTML === before ? NaN : (performance.now() - started) / 1000;
    }, key);
    if (Number.isNaN(time)) {
      throw new Error(`the key ${key} did not redraw the map`);
    }
    seconds.push(time);
  }
  return seconds;
}

function median(numbers: number[]): number | undefined {
  return numbers.toSorted((one, other) => one - other)[numbers.length >> 1];
}

const [task, address = "", file = ""] = process.argv.slice(2);
const browser = await chromium.launch(launchOptions);
const page = await browser.newPage({ viewport: { width: 1440, height: 1000 } });
const searches = [];
for (let number = 0; number < (task === "search" ? SEARCHES : 1); number++) {
  await page.goto("about:blank");
  await page.goto(`${PAGE_URL}#${address}`);
  searches.push(await timeSearch(page, file));
}
const hits = Number((await page.locator("[role=status] strong").innerText()).replace(/\D/g, ""));
const redraws = task === "redraw" ? await timeRedraws(page) : [0];
console.log(
  JSON.stringify({ hits, seconds: median(searches), median: median(redraws), slowest: Math.max(...redraws) }),
);
await browser.close();
