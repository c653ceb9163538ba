/** A short run in Firefox and in WebKit, with the page opened from disk. */

import { expect, test } from "@playwright/test";

import { PAGE_URL } from "../scripts/browser.ts";
import { data, palfind, randomDna, scratch } from "./support.ts";
import { withBrowser } from "./webdriver.ts";

const BROWSERS = {
  Firefox: [
    ["geckodriver"],
    { "moz:firefoxOptions": { args: ["-headless"], prefs: { "network.manage-offline-status": false } } },
  ],
  WebKit: [["xvfb-run", "--auto-servernum", "WebKitWebDriver"], {}],
} as const;

/** Keeps what the page would save, since WebDriver has no access to downloads. */
const CATCH_DOWNLOAD = `
  const create = URL.createObjectURL;
  URL.createObjectURL = (blob) => create((window.saved = blob));
  HTMLAnchorElement.prototype.click = () => window.saved.text().then((text) => (window.savedText = text));`;

for (const [name, [driver, capabilities]] of Object.entries(BROWSERS)) {
  test(`${name} searches an example, a file and a paste, and gives the command's bytes`, async () => {
    await withBrowser([...driver], capabilities, async (browser) => {
      const shows = (text: string) =>
        expect.poll(() => browser.run("return document.querySelector('.results').textContent")).toContain(text);
      const downloads = async (title: string, expected: Buffer) => {
        await browser.act(`//button[normalize-space()="Download ${title}"]`);
        await expect
          .poll(async () => (await browser.run("return window.savedText")) === expected.toString())
          .toBe(true);
      };
      await browser.command("/url", { url: PAGE_URL });
      await browser.run(CATCH_DOWNLOAD);
      await browser.act('//button[.="Plasmid"]');
      await shows("thrB");
      await downloads("GenBank", palfind("--preset hairpin -f genbank", data("aav_plasmid.gb")));

      const file = scratch("long.fa", `>long\n${randomDna(20_000_000)}\n`);
      await browser.run("document.querySelector('input[type=file]').hidden = false");
      await browser.act('//input[@type="file"]', file);
      await shows("20,000,000 bases");
      await downloads("TSV", palfind("--preset hairpin -f tsv", file));

      await browser.act('//button[.="Primers"]');
      await shows("thrL_terminator");
      await browser.act('//button[.="Clear"]');
      await browser.act("//textarea", "GCATCGGTCATTTTTGACCGATGC");
      await shows("The oligo has a hairpin that melts above 47 °C");
    });
  });
}
