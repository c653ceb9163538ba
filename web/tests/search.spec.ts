/** The jobs, their limits, and that the page gives the command's bytes. */

import { readFileSync } from "node:fs";

import { data, expect, randomDna, reverseComplement, scratch, shell, test } from "./support.ts";

const help = shell("palfind --help", data("ecoli.fa")).toString();
const refusal = shell("palfind --preset x 2>&1; true", data("ecoli.fa")).toString();
const presets = /possible values: (.*)\]/.exec(refusal)?.[1]?.split(", ") ?? [];

function mixedRecords(): string {
  const [arm, read] = [randomDna(9000, 2), (name: string) => readFileSync(data(name), "utf8")];
  const folded = `>folded\n${arm}${randomDna(300, 3)}${reverseComplement(arm.slice(0, 4000) + arm.slice(4003))}\n`;
  return scratch("mixed.fa", ["human_x.fa", "ecoli.fa", "aav2.fa"].map(read).join("") + folded);
}

test("the menu has every preset of the command, in words, and hairpins first", async ({ page, app }) => {
  const menu = page.getByLabel("What to find");
  const values = await menu.locator("option").evaluateAll((all) => all.map((one) => one.getAttribute("value")));
  expect(values.sort()).toEqual([...presets, "none"].sort());
  await expect(menu).toHaveValue("hairpin");
  await expect(app.command).toHaveText("palfind --preset hairpin sequences.fa");
});

for (const preset of presets) {
  test(`the downloads of ${preset} are the command's`, async ({ app }) => {
    // The presets for oligos are slow on long records.
    const isForOligos = ["primer", "oligo"].includes(preset);
    const file = isForOligos ? scratch("mixed.fa", readFileSync(data("aav2.fa"))) : mixedRecords();
    await app.open(`preset=${preset}`, file);
    await expect(app.command).toHaveText(`palfind --preset ${preset} mixed.fa`);
    expect(await app.expectDownloadsOfCommand(file)).toBeGreaterThan(0);
  });
}

for (const address of [
  "preset=none&k=1&algorithm=lce",
  "preset=none&k=2&algorithm=precise&region=X_55001_155000:6001-20000",
  "preset=none&revcomp&min_arm=11&max_spacer=4000000&circular&evalue",
  "preset=large&max_spacer=260000000&max_seed_copies=0&evalue",
  "preset=terminator&flank=5&max_energy=-8&shuffles=2",
  "preset=repeats&both_strands&energy=rna&no_nested&skip_masked",
  "preset=none&alphabet=text&min_len=16&wildcard=N&gap_len=3",
]) {
  test(`the downloads under ${address} are the command's`, async ({ app }) => {
    const file = mixedRecords();
    await app.open(address, file);
    expect(await app.expectDownloadsOfCommand(file)).toBeGreaterThan(0);
  });
}

test("the limits have every option that a page can use", async ({ page, app }) => {
  const flags = [...help.matchAll(/^ {2}(?:-\w, | {4})--([\w-]+)/gm)].map(([, flag = ""]) => flag.replaceAll("-", "_"));
  const fields = await page.locator(".option [name]").evaluateAll((all) => all.map((one) => one.getAttribute("name")));
  const ofCommand =
    "each_region fields format generate help index orient output plot preset quiet regions_file shard summary threads unfold version";
  expect(flags.filter((flag) => !fields.includes(flag)).sort()).toEqual(ofCommand.split(" "));
  await expect(app.command).toBeVisible();
});

test("a limit changes the search, the command and the address, which restores it", async ({ app, page }) => {
  await app.pick(data("ecoli.fa"));
  await page.getByText("Limits", { exact: true }).click();
  await expect(page.getByLabel("Min arm")).toHaveValue("12");
  await page.getByLabel("Min arm").fill("9");
  await expect(app.command).toHaveText("palfind --preset hairpin --min-arm 9 ecoli.fa");
  const loose = await app.expectDownloadsOfCommand(data("ecoli.fa"));

  // No flag takes back a preset's switch, so the command spells the preset out.
  await page.getByText("Filters", { exact: true }).click();
  await page.getByLabel("No overlap").uncheck();
  await expect(app.command).toContainText("palfind --revcomp --k 1 --min-arm 9 ");
  expect(await app.expectDownloadsOfCommand(data("ecoli.fa"))).toBeGreaterThan(loose);
  const [address, command] = [new URL(page.url()).hash, await app.command.innerText()];
  expect(address).toBe("#preset=hairpin&min_arm=9&no_overlap=off");
  await app.button("Copy command").click();
  expect(await app.clipboard()).toBe(command);

  await page.getByLabel("Min length").fill("30");
  await expect(page.getByLabel("Min arm")).toHaveValue("");
  await app.expectDownloadsOfCommand(data("ecoli.fa"));
  await page.goto(page.url().replace(/#.*/, address));
  await expect(app.command).toHaveText(command);
});

test("limits that make no sense are refused in the page's words", async ({ app }) => {
  await app.open("preset=hairpin&indels&k=2", data("aav2.fa"));
  await expect(app.alert).toContainText("“Indels” takes “Min identity” in place of “Mismatches”");
  await app.open("k=many", data("aav2.fa"));
  await expect(app.alert).toContainText("“Mismatches” must be a whole number from 0, not 'many'");
  await app.open("max_spacer=9999999999", data("aav2.fa"));
  await expect(app.alert).toContainText("“Max spacer” can be at most 260000000");
  await app.open("preset=hairpins&colour=red");
  await expect(app.alert).toContainText("does not know preset=hairpins, colour=red");
});

test("with no hits, the limit to loosen is one that helps", async ({ app }) => {
  await app.paste(`${"C".repeat(200)}GATTCAGTAAAAAAACTGAATC${"C".repeat(9)}`.replace("TAAAAAAAC", "TCCCCCCAC"));
  await app.expectHits(0);
  await expect(app.button(/^(Raise|Lower|Untick|Find)/)).toHaveCount(1);
  await app.button(/^Lower “Min arm”/).click();
  await app.expectHits(1);
});

test("a long search shows progress, leaves the page alive and can be cancelled", async ({ app, page }) => {
  const slow = scratch("slow.fa", `>a\n${randomDna(40_000_000)}`);
  await app.open("preset=none&revcomp&k=3&min_arm=40&max_spacer=200&algorithm=naive", slow);
  await expect(page.getByRole("progressbar")).toHaveAttribute("value", /^0\.\d/);
  await expect.poll(() => page.workers().length).toBe(1);
  const [searching] = page.workers();
  await Promise.all([searching?.waitForEvent("close"), app.button("Cancel").click()]);
  await expect(app.status).toHaveText("Cancelled.");
  await app.button("Search again").click();
  await expect(app.status).toHaveText("Searching…");
  await app.button("Plastome").click();
  await app.expectHits(1);
  await expect.poll(() => page.workers().length).toBe(1);
});
