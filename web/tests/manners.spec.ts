/** Privacy, users' text, and access for all. */

import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

import type { Page } from "@playwright/test";
import axe from "axe-core";

import { PAGE_URL } from "../scripts/browser.ts";
import { App, data, expect, palfind, scratch, test } from "./support.ts";

test("on a static host it asks for nothing more, and its policy lets neither page nor worker ask", async ({ page }) => {
  const asked: (string | undefined)[] = [];
  const server = createServer(({ url }, response) => {
    asked.push(url);
    response.writeHead(200, { "content-type": "text/html" }).end(readFileSync(new URL(PAGE_URL)));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const host = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  try {
    await page.goto(`${host}/palfind.html`);
    const app = new App(page);
    await app.button("Plastome").click();
    await app.expectDownloadsOfCommand(data("plastome.gb"));
    const ask = (url: string) => fetch(url, { mode: "no-cors" }).then(String, () => "refused");
    expect([await page.evaluate(ask, host), await page.workers()[0]?.evaluate(ask, host)]).toEqual([
      "refused",
      "refused",
    ]);
    await page.evaluate((src) => Object.assign(new Image(), { src }).decode().catch(String), host);
    expect(asked).toEqual(["/palfind.html"]);
  } finally {
    server.closeAllConnections();
    server.close();
  }
});

test("a name full of markup stays text in the page, the command and the SVG", async ({ app, page }) => {
  const name = `<img/src=x/onerror=alert(1)></text><script>alert(2)</script>&amp;"']]>`;
  const shown = `${name}\\u{1b}`;
  const contents = `>${name}\x1b\n${readFileSync(data("aav2.fa"), "utf8").replace(/.*\n/, "")}>b\nACGT\n`;
  const file = scratch("-<b> $(echo x) 'a'.fa", contents);
  await app.pick(file);
  await app.expectDownloadsOfCommand(file);
  await expect(app.rows.first().getByRole("gridcell").first()).toHaveAttribute("title", shown);
  await expect(app.detail.getByRole("heading")).toContainText(shown);
  await expect(app.map.locator("> text").first()).toHaveText(shown);
  await expect(page.locator("body").locator("img, script, b:not([class])")).toHaveCount(0);

  const saved = await page.evaluate(
    (text) => {
      const svg = new DOMParser().parseFromString(text, "image/svg+xml");
      const tags = new Set([...svg.querySelectorAll("*")].map(({ tagName }) => tagName));
      return { space: svg.documentElement.namespaceURI, tags: [...tags].sort(), text: svg.documentElement.textContent };
    },
    (await app.download("SVG")).toString(),
  );
  expect(saved.space).toBe("http://www.w3.org/2000/svg");
  expect(saved.tags).toEqual(["clipPath", "g", "path", "rect", "svg", "text", "title"]);
  expect(saved.text).toContain(shown);

  for (const format of ["tsv", "jsonl", "bedpe"]) {
    await app.open("", scratch("run", palfind(`--preset hairpin -f ${format}`, scratch("a.fa", contents))));
    await expect(app.map.locator("> text").first()).toHaveText(shown);
  }
  await app.paste(`>${name}\nAC!`);
  await expect(app.alert).toContainText(name);
});

async function seriousFindings(page: Page): Promise<string[]> {
  await page.locator("details").evaluateAll((all) => all.forEach((one) => one.setAttribute("open", "")));
  await page.evaluate(axe.source);
  const { violations, passes } = await page.evaluate<axe.AxeResults>("axe.run()");
  expect(passes.map(({ id }) => id)).toContain("color-contrast");
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  return serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 150)}`));
}

for (const [colorScheme, width] of [
  ["light", 1440],
  ["dark", 1440],
  ["light", 320],
  ["dark", 390],
] as const) {
  test(`axe finds nothing serious in ${colorScheme} at ${width} pixels, and nothing sticks out`, async ({
    app,
    page,
  }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    const check = async (sign: string) => {
      await expect(page.getByRole("region", { name: "Results" })).toContainText(sign);
      await expect(app.status).not.toHaveText("Searching…");
      expect(await seriousFindings(page)).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    };
    await check("try an example");
    for (const [example, sign] of [
      ["Plasmid", "pAAV_example:"],
      ["Plastome", "NC_000932.1:"],
      ["Primers", "thrL_terminator:"],
    ] as const) {
      await app.button(example).click();
      await check(sign);
    }
    await app.job.selectOption("terminator");
    await app.pick(data("ecoli.fa"));
    await check("− strand");
    await page.getByLabel("Max length").fill("many");
    await check("do not work");
    await app.job.selectOption("hairpin");
    await app.paste("GTAAAACGACGGCCAGT\nCAGGAAACAGCTATGAC");
    await check("Loosen a limit");
    await app.paste("AC!");
    await check("cannot be read");
  });
}

test("the keyboard alone gets from an example to a hit's bases", async ({ app, page }) => {
  const tabTo = async (name: string) => {
    await expect(async () => {
      await page.keyboard.press("Tab");
      await expect(page.locator(":focus")).toHaveAccessibleName(name, { timeout: 1 });
    }).toPass({ intervals: [0] });
  };
  await tabTo("Plasmid");
  await page.keyboard.press("Enter");
  await expect(app.map).toBeVisible();
  await tabTo("Hits");
  await page.keyboard.press("ArrowDown");
  await expect(app.chosenRow).toHaveAttribute("aria-rowindex", "3");
  await expect(page.getByRole("grid")).toHaveAttribute("aria-activedescendant", "hit-1");
  await page.keyboard.press("Shift+Tab");
  await expect(page.getByRole("application")).toBeFocused();
  for (let step = 0; step < 4; step++) {
    await page.keyboard.press("+");
  }
  await expect(app.map.locator(".bases")).toBeVisible();
  await expect(app.map.locator("[data-chosen]")).toHaveAttribute("data-hit", "1");
});
