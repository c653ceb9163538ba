/** The map, the table and the chosen hit. */

import { data, expect, lettersOf, palfind, randomDna, scratch, table, test } from "./support.ts";

test("the map zooms from density down to the bases, and pans", async ({ app, page }) => {
  await app.open("preset=none&revcomp&min_arm=5&max_spacer=10", data("ecoli.fa"));
  await expect(app.map.locator(".density")).toBeVisible();
  await app.map.hover();
  for (let turn = 0; turn < 12; turn++) {
    await page.mouse.wheel(0, -500);
  }
  await expect(app.map.locator(".density")).toHaveCount(0);
  const shown = app.map.locator(".bases text");
  await expect(async () => {
    const [first = 0, last = 0] = await app.view();
    const start = Number(await shown.first().getAttribute("data-base"));
    const letters = (await shown.allTextContents()).join("");
    expect([start <= first, start + letters.length > last, last - first < 60]).toEqual([true, true, true]);
    expect(letters).toBe(lettersOf(data("ecoli.fa")).slice(start - 1, start - 1 + letters.length));
  }).toPass();

  const [before = 0] = await app.view();
  await page.mouse.down();
  await page.mouse.move(500, 200);
  await page.mouse.up();
  expect((await app.view())[0]).toBeGreaterThan(before);
  await app.place.fill("2,001-3000");
  await app.place.press("Enter");
  await expect(app.place).toHaveValue("2,001–3,000");
  await page.getByRole("application").press("ArrowRight");
  await expect(app.place).toHaveValue("2,251–3,250");
  await app.button("Show all").click();
  await expect(app.place).toHaveValue("1–30,000");
});

test("a hit chosen in the map or the table shows in both, with its sequences", async ({ app }) => {
  const hits = table("--preset hairpin", data("ecoli.fa"));
  await app.pick(data("ecoli.fa"));
  await app.map.locator('[data-hit="3"]').click();
  await expect(app.chosenRow).toHaveAttribute("aria-rowindex", "5");
  await expect(app.detail.getByRole("heading")).toContainText(Number(hits[3]?.end).toLocaleString("en-US"));

  await app.button("Zoom to hit").click();
  await app.rows.nth(1).click();
  await expect(app.map.locator("[data-chosen]")).toHaveAttribute("data-hit", "1");
  await expect(app.detail.getByRole("heading")).toContainText(Number(hits[1]?.end).toLocaleString("en-US"));
  await expect(app.detail.locator("svg g.pair")).toHaveCount(Number(hits[1]?.arm) - Number(hits[1]?.mismatches));
  await expect(app.detail.locator("svg g.mismatch")).toHaveCount(Number(hits[1]?.mismatches));
  await app.button("Copy right arm").click();
  expect(await app.clipboard()).toBe(hits[1]?.right_seq);
});

test("a stem with gaps is drawn column for column", async ({ app }) => {
  await app.open("preset=none&revcomp&indels&min_arm=20");
  await app.paste("GACTGGACTCATTCAGGCATACGTAAAAACGTATGCCTGATGAGTCCAGTC");
  const columns = app.detail.locator("svg g g");
  await expect(columns).toHaveCount(24);
  expect((await columns.allTextContents()).join(" ")).toMatch(/^GC AT CG TA GC GC AT CG TA CG AT (T– TA|TA T–) CG AT/);
});

test("a long stem can be seen whole", async ({ app }) => {
  const [first] = table("--preset repeats", data("human_x.fa"));
  await app.open("preset=repeats", data("human_x.fa"));
  await expect(app.detail).toContainText("more columns");
  await app.button("Show more of the stem").click();
  await expect(app.detail).not.toContainText("more columns");
  const upper = await app.detail.locator("svg g g text:first-child").allTextContents();
  expect(upper.join("").replaceAll("–", "")).toBe(first?.left_seq);
  await expect(app.detail.locator("svg g.mismatch")).toHaveCount(Number(first?.mismatches));
});

test("a circle unrolls across its origin", async ({ app }) => {
  await app.button("Plasmid").click();
  await expect(app.map).toHaveAccessibleName(/a circle of 3,990 bases/);
  await app.rows.last().click();
  await expect(app.detail.getByRole("heading")).toContainText("across the origin");
  await app.button("Zoom to hit").click();
  const [first = 0, last = 0] = await app.view();
  expect([first > 3800, last < 200]).toEqual([true, true]);
  await expect(app.map.locator("[data-chosen]")).toHaveCount(1);
  await app.place.fill("3981-10");
  await app.place.press("Enter");
  await expect(app.map.locator(".bases")).toContainText("AAAGGTCGCC");
  await expect(app.map.locator('[data-base="1"] + text')).toHaveAttribute("data-base", "2");
});

test("each record has its map, with or without hits", async ({ app }) => {
  await app.open("preset=hairpin&min_arm=8&trim=1&no_simple=off", data("primers.tsv"));
  await expect(app.map).toHaveAccessibleName(/thrL_terminator/);
  await app.recordRows.first().click();
  await expect(app.map).toHaveAccessibleName("Map of M13_forward, 1–17: 0 hits");
  await app.recordRows.nth(2).click();
  await expect(app.map).toHaveAccessibleName(/T7_promoter/);
  await app.rows.first().click();
  await expect(app.map).toHaveAccessibleName(/thrL_terminator/);
});

test("among many reads, each hit keeps its record", async ({ app }) => {
  const reads = (randomDna(1_000_000).match(/.{50}/g) ?? []).map((read, number) => `>r${number}\n${read}\n`);
  const file = scratch("reads.fa", reads.join(""));
  const last = table("--preset hairpin --min-arm 9", file).at(-1);
  await app.open("min_arm=9", file);
  await app.hits.press("End");
  await expect(app.chosenRow.getByRole("gridcell").first()).toHaveText(last?.record ?? "?");
  await expect(app.map).toHaveAccessibleName(new RegExp(`of ${last?.record ?? "?"},`));
});

test("the table sorts and scrolls through half a million rows", async ({ app, page }) => {
  const file = scratch("a.fa", `>a\n${randomDna(4_500_000)}\n`);
  const rows = palfind("-l 4", file).toString().trimEnd().split("\n");
  const arms = rows.map((row) => Number(/MR_(\d+)/.exec(row)?.[1]));
  const longest = arms.reduce((one, other) => Math.max(one, other));
  expect(rows.length).toBeGreaterThan(500_000);
  await app.open("preset=none&min_len=4", file);
  await app.expectHits(rows.length);

  const grid = page.getByRole("grid");
  await grid.evaluate((element) => element.scrollTo(0, element.scrollHeight));
  const last = grid.locator(`[aria-rowindex="${rows.length + 1}"]`);
  await expect(last).toBeInViewport({ ratio: 0.9 });
  await expect(last).toContainText(Number(rows.at(-1)?.split("\t")[2]).toLocaleString("en-US"));
  expect(await app.rows.count()).toBeLessThan(50);

  await app.button("Arm").click();
  await app.button("Arm").click();
  await expect(page.getByRole("columnheader", { name: "Arm" })).toHaveAttribute("aria-sort", "descending");
  await expect(app.rows.first().getByRole("gridcell").nth(2)).toHaveText(String(longest));
  await app.rows.first().click();
  await expect(app.map.locator("[data-chosen]")).toHaveAttribute("data-hit", String(arms.indexOf(longest)));
  await expect(app.map.locator(".bases")).toBeVisible();

  await app.map.locator("[data-hit]:not([data-chosen])").last().dispatchEvent("click");
  await expect(app.chosenRow).not.toHaveAttribute("aria-rowindex", "2");
  await expect(app.chosenRow).toBeInViewport({ ratio: 0.9 });
});
