/** Opens the built page from disk, and runs the command beside it. Every test also shows that no request is made. */

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";

import { type Locator, type Page, test as base, expect } from "@playwright/test";

import { PAGE_URL } from "../scripts/browser.ts";

const ROOT = resolve(import.meta.dirname, "../..");
const PALFIND = resolve(process.env.PALFIND ?? `${ROOT}/target/debug/palfind`);

export const data = (name: string) => `${ROOT}/test-data/${name}`;

export function scratch(name: string, contents: string | Uint8Array): string {
  mkdirSync(test.info().outputDir, { recursive: true });
  writeFileSync(test.info().outputPath(name), contents);
  return test.info().outputPath(name);
}

/** Runs a line of shell in a file's folder, where `palfind` is the command under test. */
export function shell(line: string, beside: string): Buffer {
  const env = { ...process.env, PATH: `${dirname(PALFIND)}:${process.env.PATH ?? ""}` };
  return execFileSync("sh", ["-c", line], { cwd: dirname(beside), env, maxBuffer: 1 << 30, stdio: "pipe" });
}

export const palfind = (flags: string, file: string) => shell(`${PALFIND} -q ${flags} '${basename(file)}'`, file);

export function randomDna(length: number, seed = 1): string {
  const bases = Buffer.alloc(length);
  for (let index = 0, state = seed * 2654435761; index < length; index++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    bases[index] = "ACGT".charCodeAt((state >>> 9) & 3);
  }
  return bases.toString();
}

export const reverseComplement = (bases: string) =>
  Array.from(bases, (base) => "TGCA".charAt("ACGT".indexOf(base)))
    .reverse()
    .join("");

/** The rows of the command's TSV, or of its records table. */
export function table(flags: string, file: string): Partial<Record<string, string>>[] {
  const lines = palfind(flags.includes("-f ") ? flags : `-f tsv ${flags}`, file)
    .toString()
    .replace(/\n$/, "")
    .split("\n");
  const [names = [], ...rows] = lines.map((line) => line.split("\t"));
  return rows.map((cells) => Object.fromEntries(names.map((name, column) => [name, cells[column]])));
}

export const grouped = (number: number | string | undefined) => Number(number).toLocaleString("en-US");

export const lettersOf = (file: string) => readFileSync(file, "utf8").replace(/^>.*|\s/g, "");

export class App {
  readonly status: Locator;
  readonly alert: Locator;
  readonly map: Locator;
  readonly place: Locator;
  readonly rows: Locator;
  readonly chosenRow: Locator;
  readonly hits: Locator;
  readonly records: Locator;
  readonly recordRows: Locator;
  readonly answer: Locator;
  readonly box: Locator;
  readonly job: Locator;
  readonly detail: Locator;
  readonly command: Locator;

  constructor(readonly page: Page) {
    this.status = page.getByRole("status");
    this.alert = page.getByRole("alert");
    this.map = page.getByRole("img", { name: /^Map of/ });
    this.place = page.getByLabel("Bases in view");
    this.hits = page.getByRole("grid", { name: "Hits" });
    this.rows = this.hits.getByRole("rowgroup").getByRole("row");
    this.chosenRow = this.hits.getByRole("row", { selected: true });
    this.records = page.getByRole("grid", { name: "Records" });
    this.recordRows = this.records.getByRole("rowgroup").getByRole("row");
    this.answer = page.getByRole("region", { name: "Answer" });
    this.box = page.getByLabel("Sequence", { exact: true });
    this.job = page.getByLabel("What to find");
    this.detail = page.getByRole("region", { name: "Chosen hit" });
    this.command = page.getByRole("region", { name: "as a command" }).locator("code");
  }

  async open(address = "", file?: string) {
    await this.page.goto("about:blank");
    await this.page.goto(`${PAGE_URL}#${address}`);
    if (file) {
      await this.pick(file);
    }
  }

  button(name: string | RegExp) {
    return this.page.getByRole("button", { name, exact: true });
  }

  async pick(file: string) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.button("Choose a file…").click()]);
    await chooser.setFiles(file);
    await expect(this.page.locator(".source")).toHaveText(basename(file));
  }

  async drop(...files: string[]) {
    const contents = files.map((file) => [basename(file), [...readFileSync(file)]] as const);
    const dataTransfer = await this.page.evaluateHandle((contents) => {
      const transfer = new DataTransfer();
      contents.forEach(([name, bytes]) => transfer.items.add(new File([new Uint8Array(bytes)], name)));
      return transfer;
    }, contents);
    await this.page.getByRole("main").dispatchEvent("drop", { dataTransfer });
  }

  async paste(text: string) {
    await this.box.fill(text);
  }

  /** Pastes at the cursor, as a user does. */
  async pasteFromClipboard(text: string) {
    await this.page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await this.box.press("ControlOrMeta+v");
  }

  async goTo(place: string) {
    await this.place.fill(place);
    await this.place.press("Enter");
  }

  /** Opens every group of limits, and returns one field. */
  async limit(label: string): Promise<Locator> {
    await this.page
      .locator(".limits, .limits details")
      .evaluateAll((all) => all.forEach((one) => one.setAttribute("open", "")));
    return this.page.getByLabel(label, { exact: true });
  }

  async expectRecords(names: string[]) {
    await expect(this.recordRows.locator(".name")).toHaveText(names);
  }

  async expectHits(count: number) {
    const words = count === 0 ? "No hits" : `${count.toLocaleString("en-US")} hit${count === 1 ? "" : "s"}`;
    await expect(this.status.locator("strong")).toHaveText(words);
  }

  async download(format: string): Promise<Buffer> {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.button(`Download ${format}`).click()]);
    return readFileSync(await file.path());
  }

  /** Runs the command that the page shows, and returns its number of hits. */
  async expectDownloadsOfCommand(file: string): Promise<number> {
    await expect(this.status).toContainText(/hits? in/);
    const command = await this.command.innerText();
    const run = (format: string) => shell(command.replace("palfind", `palfind -f ${format}`), file);
    const hits = run("bedpe").toString().split("\n").length - 1;
    await this.expectHits(hits);
    for (const format of ["BED", "TSV", "GFF3"]) {
      expect((await this.download(format)).toString("latin1")).toBe(run(format.toLowerCase()).toString("latin1"));
    }
    return hits;
  }

  /** The first and the last base in view. */
  async view(): Promise<number[]> {
    return (await this.place.inputValue()).replaceAll(",", "").split("–").map(Number);
  }

  clipboard() {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }
}

export const test = base.extend<{ app: App }>({
  app: async ({ page, context }, use) => {
    const faults: string[] = [];
    context.on("request", (request) => {
      const isOwn = request.url().startsWith(PAGE_URL) || /^(blob|data):/.test(request.url());
      faults.push(...(isOwn ? [] : [`request: ${request.url()}`]));
    });
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("console", (message) => faults.push(...(message.type() === "error" ? [message.text()] : [])));
    page.on("dialog", (dialog) => faults.push(`dialog: ${dialog.message()}`));
    const app = new App(page);
    await app.open();
    await use(app);
    expect(faults).toEqual([]);
  },
});

export { expect };
