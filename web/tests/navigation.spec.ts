/** Getting to a place or a hit, keeping the map and the tables in step, and the saved map. */

import { data, expect, grouped, lettersOf, palfind, randomDna, scratch, shell, table, test } from "./support.ts";

const twoRecords = () =>
  scratch("two.fa", `>chr1\n${lettersOf(data("ecoli.fa"))}\n>chr2\n${randomDna(2_100_000, 5)}\n`);

test("a typed place may name a record and use units, and a wrong one is refused", async ({ app }) => {
  await app.pick(twoRecords());
  await app.goTo("chr2:5001-5046");
  await expect(app.map).toHaveAccessibleName(/chr2, 5,001–5,046/);
  await expect(app.map.locator(".bases")).toContainText(randomDna(5046, 5).slice(5000));
  for (const [typed, shown] of [
    ["100 200", "100–200"],
    ["1k-2k", "1,000–2,000"],
    ["1.5–2 Mb", "1,500,000–2,000,000"],
    ["2 Mb", /^1,999,9\d\d–2,000,0\d\d$/],
    ["chr1", "1–30,000"],
  ] as const) {
    await app.goTo(typed);
    await expect(app.place).toHaveValue(shown);
  }
  for (const [typed, message] of [
    ["chr3:1-100", "No record is called “chr3”"],
    ["chr1:29,000-31,000", "within 1–30,000 of chr1"],
    ["20 Mb", "within 1–30,000"],
    ["200-100", "cannot end before it starts"],
    ["1,00", "Type a base or a range"],
  ] as const) {
    await app.goTo(typed);
    await expect(app.alert).toContainText(message);
    await expect(app.map).toHaveAccessibleName(/chr1, 1–30,000/);
  }
});

test("keys step through the hits in view, and the table goes on from there", async ({ app, page }) => {
  const hits = table("--preset hairpin --min-arm 9", data("ecoli.fa"));
  const around = (first: number, last: number) => `${Number(hits[first]?.start) + 1}-${hits[last]?.end ?? 0}`;
  const [frame, chosen] = [page.getByRole("application"), app.map.locator("[data-chosen]")];
  await app.open("min_arm=9", data("ecoli.fa"));
  await app.goTo(around(40, 43));
  const view = await app.place.inputValue();
  for (const [key, hit] of [
    ["ArrowDown", 40],
    ["ArrowDown", 41],
    ["ArrowUp", 40],
    ["ArrowUp", 40],
  ] as const) {
    await frame.press(key);
    await expect(chosen).toHaveAttribute("data-hit", String(hit));
    await expect(app.chosenRow).toHaveAttribute("id", `hit-${hit}`);
  }
  await expect(app.place).toHaveValue(view);

  await app.goTo(around(80, 83));
  await app.hits.press("ArrowDown");
  await expect(chosen).toHaveAttribute("data-hit", "80");
  await app.hits.press("ArrowDown");
  await expect(chosen).toHaveAttribute("data-hit", "81");
  await page.keyboard.press("Escape");
  await expect(chosen).toHaveCount(0);
  await expect(app.detail).toHaveText("Choose a hit to see its stem.");
});

test("the saved map is neutral, has a key and a fixed size, and rsvg draws it", async ({ app, page }) => {
  for (const [address, file, width] of [
    ["preset=terminator", "ecoli.fa", 1000],
    ["", "aav_plasmid.gb", 700],
  ] as const) {
    await page.setViewportSize({ width: 1440, height: 1000 });
    await app.open(address, data(file));
    await expect(app.detail.getByRole("heading")).toBeVisible();
    const saved = (await app.download("SVG")).toString();
    await app.rows.nth(1).click();
    await app.button("Show all").click();
    await page.setViewportSize({ width: 700, height: 800 });
    expect((await app.download("SVG")).toString()).toBe(saved);
    expect(saved).toMatch(new RegExp(`<svg [^>]*width="${width}"`));
    expect(saved).toMatch(/class="key".* arm<.*Joins two arms/);
    expect(saved).not.toMatch(/data-chosen|system-ui/);
    expect(shell("rsvg-convert map.svg", scratch("map.svg", saved)).readUInt32BE(16)).toBe(width);
  }
  await app.goTo("1000-1500");
  expect((await app.download("SVG")).toString()).toMatch(/<clipPath id="map-clip".*clip-path="url\(#map-clip\)"/);
});

test("strands are drawn apart, and an arm has one colour and one name", async ({ app }) => {
  const hits = table("--preset terminator", data("ecoli.fa"));
  expect([hits[0]?.strand, hits[1]?.strand, hits[0]?.start]).toEqual(["+", "-", hits[1]?.start]);
  await app.open("preset=terminator", data("ecoli.fa"));
  await app.button("Zoom to hit").click();
  const [plus, minus] = await Promise.all([0, 1].map((hit) => app.map.locator(`[data-hit="${hit}"]`).boundingBox()));
  expect((plus?.y ?? 0) + (plus?.height ?? 0)).toBeLessThan(minus?.y ?? 0);
  await expect(app.map).toContainText("− strand");

  await app.rows.nth(1).click();
  await expect(app.detail).toContainText("the reverse complement");
  await expect(app.detail.locator(".sequences div").first()).toContainText(`5′ arm${hits[1]?.left_seq ?? "?"}`);
  // The stem's blue arm begins at the hit's last base, and so the map's blue arm is the one on the right.
  await expect(app.detail.locator("svg .number").first()).toHaveText(grouped(hits[1]?.end));
  const leftOf = async (fill: string) =>
    (await app.map.locator(`[data-chosen] [fill="${fill}"]`).boundingBox())?.x ?? 0;
  expect(await leftOf("#0072b2")).toBeGreaterThan(await leftOf("#e69f00"));
});

test("the table shows a hit that is clicked again, and the hits of a record that is picked", async ({ app }) => {
  const isInSight = async () => {
    await app.hits.scrollIntoViewIfNeeded();
    await expect(app.chosenRow).toBeInViewport({ ratio: 0.9 });
  };
  await app.open("min_arm=9", twoRecords());
  await app.goTo("20k-22k");
  const arc = app.map.locator("[data-hit]").first();
  await arc.dispatchEvent("click");
  await app.hits.getByRole("button", { name: "Spacer" }).click();
  await expect(app.chosenRow).toHaveCount(0);
  await app.map.locator("[data-chosen]").dispatchEvent("click");
  await isInSight();

  await app.hits.getByRole("button", { name: "Record" }).click();
  await app.recordRows.nth(1).click();
  await isInSight();
  await expect(app.chosenRow).toContainText("chr2");
  await expect(app.rows.last()).toContainText("chr2");
});

test("either arm of a long hit can be zoomed to, and + does not land in its spacer", async ({ app }) => {
  await app.open("preset=terminal", data("aav2.fa"));
  const [hit] = table("--preset terminal", data("aav2.fa"));
  const shows = async (start = "", end = "") => {
    const [first = 0, last = 0] = await app.view();
    expect([first < Number(end), last > Number(start), last - first < 1600]).toEqual([true, true, true]);
  };
  await app.rows.first().click();
  await app.button("Zoom to hit").click();
  for (let step = 0; step < 4; step++) {
    await app.button("Zoom in").click();
    await shows(hit?.left_start, hit?.left_end);
  }
  await app.button("Zoom to right arm").click();
  await shows(hit?.right_start, hit?.right_end);
  await app.button("Zoom to left arm").click();
  await shows(hit?.left_start, hit?.left_end);
});

test("at 1280 × 800 the stem of a clicked row is in view", async ({ app, page }) => {
  await page.setViewportSize({ width: 1280, height: 800 });
  for (const [address, file, rows] of [
    ["preset=terminator", "ecoli.fa", app.rows],
    ["", "aav_plasmid.gb", app.rows],
    ["preset=primer", "primers.tsv", app.recordRows],
  ] as const) {
    await app.open(address, data(file));
    await rows.nth(1).click();
    await expect(app.detail.locator(".stem svg")).toBeInViewport({ ratio: 1 });
    await expect(rows.nth(1)).toBeInViewport();
  }
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 390, height: 700 }, hasTouch: true, isMobile: true });

  test("a swipe up scrolls the page from a zoomed map, and one sideways pans it", async ({ app, page, context }) => {
    await app.open("preset=terminator", data("ecoli.fa"));
    await app.goTo("10k-12k");
    await expect(page.getByText("Scroll sideways for more columns")).toBeVisible();
    const session = await context.newCDPSession(page);
    const swipe = async (right: number, down: number) => {
      await app.map.evaluate((map) => map.scrollIntoView({ block: "center" }));
      const [before, box] = [await page.evaluate(() => scrollY), await app.map.boundingBox()];
      const at = (step: number) => [{ x: 250 + right * step, y: (box?.y ?? 0) + 150 + down * step }];
      await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: at(0) });
      for (let step = 1; step <= 10; step++) {
        await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: at(step) });
      }
      await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
      return before;
    };
    await swipe(-15, 0);
    await expect.poll(async () => (await app.view())[0]).toBeGreaterThan(10_500);
    const before = await swipe(0, -15);
    await expect.poll(() => page.evaluate(() => scrollY)).toBeGreaterThan(before + 50);
  });
});

test("the TSV of a region or a circle shows the stretch that has hits, and uses its record's length", async ({
  app,
}) => {
  const fields = "--fields record,left_start,left_end,right_start,right_end,record_length";
  const region = "--preset hairpin --min-arm 9 --region NC_008253.1:20001-22000";
  const hits = table(region, data("ecoli.fa"));
  await app.drop(scratch("a.tsv", palfind(`${region} -f tsv`, data("ecoli.fa"))));
  await expect(app.place).toHaveValue(`${grouped(Number(hits[0]?.start) + 1)}–${grouped(hits.at(-1)?.end)}`);

  await app.open("", scratch("b.tsv", palfind(`${region} -f tsv ${fields}`, data("ecoli.fa"))));
  await expect.poll(async () => (await app.view()).map((base) => base > 19_500 && base < 22_500)).toEqual([true, true]);
  await app.button("Show all").click();
  await expect(app.place).toHaveValue("1–30,000");

  await app.open("", scratch("c.tsv", palfind(`--preset hairpin -f tsv ${fields}`, data("aav_plasmid.gb"))));
  await expect(app.map).toHaveAccessibleName(/a circle of 3,990 bases/);
});

test("output that the page cannot show is named, with what to drop instead", async ({ app }) => {
  for (const [flags, name, advice] of [
    ["-f tsv --shard 2/2", "TSV without its header", "Join the outputs of all shards"],
    ["-f tsv --shard 2/2 --energy dna --evalue", "TSV without its header", "Join the outputs of all shards"],
    ["-f paf", "PAF", "-f tsv"],
    ["-f gff3", "GFF3", "-f tsv"],
    ["-f records", "records table", "-f tsv"],
  ] as const) {
    await app.open("", scratch("run", palfind(`--preset hairpin ${flags}`, data("ecoli.fa"))));
    await expect(app.alert.getByRole("heading")).toHaveText(`This is palfind’s output: ${name}`);
    await expect(app.alert).toContainText(advice);
  }
});
