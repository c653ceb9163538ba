/** Pasting, changing the settings, going back, and long searches. */

import { mkdirSync, readFileSync } from "node:fs";

import { data, expect, randomDna, reverseComplement, scratch, test } from "./support.ts";

const ARM = "GATTCAGCTAGGCTCAAGTC";
const HAIRPIN = `CCCCCC${ARM}AAAAAA${reverseComplement(ARM)}CCCCCCCC`;
const ACROSS_ORIGIN = HAIRPIN.slice(20) + "C".repeat(200) + HAIRPIN.slice(0, 20);
const COLUMN = "GTAAAACGACGGCCAGT\r\nCAGGAAACAGCTATGAC\r\nACTGGCCGTCGTTTTAC\r\n";
const PRIMER_JOB = "Hairpins in primers and probes";

test("one pasted column of primers is one record a line", async ({ app }) => {
  await app.job.selectOption(PRIMER_JOB);
  for (const heading of ["", "Sequence (5'-3')\r\n"]) {
    await app.paste("");
    await expect(app.status).toHaveText("");
    await app.pasteFromClipboard(heading + COLUMN);
    await expect(app.status).toContainText("in 3 records of 51 bases");
  }
});

test("“Per line” outlasts the hint to the primer job, and the way back", async ({ app }) => {
  await app.pasteFromClipboard(COLUMN);
  await (await app.limit("Per line")).check();
  await app.expectHits(0);
  await app.button(`Find “${PRIMER_JOB}”`).click();
  await expect(app.answer).toContainText("3 oligos");
  await expect(app.status).toBeFocused();
  await app.job.selectOption("Hairpins");
  await expect(app.status).toHaveText("No hits in 3 records of 51 bases in all");
});

test("a GenBank record is read as NCBI's page gives it", async ({ app }) => {
  const record = readFileSync(data("aav_plasmid.gb"), "utf8").replaceAll("\n", "\r\n");
  await app.pasteFromClipboard(
    `GenBank: X1.1\r\n\r\nFASTA Graphics\r\n\r\nGo to:\r\n${record}\r\nAnalyze this sequence\r\nRun BLAST`,
  );
  await expect(app.map).toHaveAccessibleName(/a circle of 3,990 bases/);
  await expect(app.map.locator(".features")).toContainText("thrB");
});

test("a circle stays a circle under other jobs, and the input says so", async ({ app, page }) => {
  await app.paste(ACROSS_ORIGIN);
  await expect(page.getByText("Searched as a line")).toBeVisible();
  await (await app.limit("Circular")).check();
  for (const job of ["plastid", "cruciform", "hairpin"]) {
    await app.job.selectOption(job);
    await expect(app.command).toHaveText(`palfind --preset ${job} --circular pasted.txt`);
  }
  await expect(app.detail).toContainText("across the origin");
  await expect(page.getByText("Searched as a circle")).toBeVisible();
  await page.getByLabel("Shape").selectOption("Line");
  await app.expectHits(0);
});

test("a long paste is an item beside what was there, and can be removed", async ({ app, page }) => {
  await app.paste(`>a\n${HAIRPIN}\n>b`);
  await app.pasteFromClipboard(randomDna(300_000));
  await expect(page.getByText("Paste 1: 300,000 characters", { exact: true })).toBeVisible();
  await expect(app.status).toContainText("2 records of 300,060 bases");
  await page.keyboard.type(">c\nACGT");
  await expect(app.status).toContainText("3 records of 300,064 bases");
  await app.button("Remove paste 1").click();
  await expect(app.box).toHaveValue(`>a\n${HAIRPIN}\n>b\n>c\nACGT`);
  await expect(app.status).toContainText("of 64 bases");
});

test("the message about a bad letter leads to it", async ({ app }) => {
  const selected = () =>
    app.box.evaluate((box: HTMLTextAreaElement) => [
      box.value.slice(box.selectionStart, box.selectionEnd + 2),
      box.scrollTop > 0,
    ]);
  const lines = `${randomDna(60)}\n`.repeat(40);
  for (const [text, expected] of [
    [`>J\n${lines}${randomDna(300)}JTT\n${lines}`, "JTT"],
    [`>a\n${lines}ACGT§CC\n`, "§CC"],
    [`name,seq\n${"J,ACGTACGTACGTACGT\n".repeat(30)}J,ACGTACGTJGGCGTACGT\n`, "JGG"],
  ] as const) {
    await app.open();
    await app.paste(text);
    await app.button("Show the place").click();
    await expect(app.box).toBeFocused();
    expect(await selected()).toEqual([expected, true]);
  }
  await app.open();
  await app.pasteFromClipboard(`>a\n${lines.repeat(100)}`);
  await app.page.keyboard.type("AC!GT");
  await app.button("Show the place").click();
  expect((await selected())[0]).toBe("!GT");
});

for (const sequence of ["", HAIRPIN]) {
  test(`a refusal appears at its field, ${sequence ? "with" : "without"} a sequence`, async ({ app, page }) => {
    await app.paste(sequence);
    const field = await app.limit("Max energy");
    await field.fill("-5");
    await expect(field).toHaveAccessibleDescription(/“Max energy” needs “Energy: dna”/);
    await expect(page.locator("#refusal-max_energy")).toBeInViewport();
    await page.getByLabel("Energy", { exact: true }).selectOption("dna");
    await expect(field).toHaveAttribute("aria-invalid", "false");
  });
}

test("the limits take the page's own notation", async ({ app }) => {
  await app.open("energy=dna", data("ecoli.fa"));
  await (await app.limit("Max spacer")).fill("1,000");
  await (await app.limit("Max energy")).fill("−5");
  await (await app.limit("Max length")).fill("1.5 kb");
  await expect(app.command).toContainText("--max-spacer 1000 --max-energy=-5 --max-len 1500");
  const hits = await app.expectDownloadsOfCommand(data("ecoli.fa"));
  await app.rows.nth(5).click();
  await expect(app.detail.getByRole("heading")).toHaveText(/:\d+,\d+–\d+,\d+$/);
  const heading = await app.detail.getByRole("heading").innerText();
  await (await app.limit("Region")).fill(heading);
  await expect(app.place).toHaveValue(heading.replace(/.*:/, ""));
  expect(await app.expectDownloadsOfCommand(data("ecoli.fa"))).toBeLessThan(hits);
  await (await app.limit("Max spacer")).fill("1,5");
  await expect(app.alert).toContainText("not '1,5'");
});

for (const [address, isTicked] of [
  ["", true],
  ["k=2&trim=4&no_overlap=off", true],
  ["preset=repeats", false],
] as const) {
  test(`“Indels” can be changed under #${address}`, async ({ app }) => {
    await app.open(address, data("aav2.fa"));
    await (await app.limit("Indels")).setChecked(isTicked);
    expect(await app.expectDownloadsOfCommand(data("aav2.fa"))).toBeGreaterThan(0);
  });
}

test("Back goes to the earlier settings, and a paste can be had back", async ({ app, page }) => {
  await app.paste(HAIRPIN);
  await (await app.limit("Min arm")).clear();
  await page.keyboard.type("15");
  await app.job.selectOption("cruciform");
  await page.goBack();
  await expect(app.command).toHaveText("palfind --preset hairpin --min-arm 15 pasted.txt");
  await expect(app.box).toHaveValue(HAIRPIN);

  await app.button("Plastome").click();
  await expect(app.answer).toContainText("LSC");
  await app.button("Bring back my paste").click();
  await expect(app.box).toHaveValue(HAIRPIN);
  await expect(app.command).toHaveText("palfind --preset hairpin --min-arm 15 pasted.txt");

  await page.reload();
  await app.button("Bring back my paste").click();
  await app.expectHits(1);
  await app.button("Clear").click();
  await page.reload();
  await expect(app.button("Plasmid")).toBeVisible();
  await expect(app.button("Bring back my paste")).toHaveCount(0);
});

test("where no looser limit helps, the page says so", async ({ app, page }) => {
  await app.paste("A".repeat(300));
  await expect(page.getByText("none of that helps")).toBeVisible();
  await expect(app.button(/^(Raise|Lower|Untick|Find)/)).toHaveCount(0);
});

test("after Cancel another job waits, and “Search again” keeps the focus", async ({ app, page }) => {
  await app.open("preset=primer", scratch("a.fa", `>a\n${randomDna(10_000_000)}`));
  await app.button("Cancel").click();
  await app.job.selectOption("hairpin");
  await expect(app.command).toContainText("--preset hairpin");
  await page.waitForTimeout(1000);
  await expect(app.status).toHaveText("Cancelled.");
  await app.button("Search again").press("Enter");
  await expect(app.map).toBeVisible();
  await expect(app.status).toBeFocused();
});

for (const [address, length, hint] of [
  ["preset=plastid", 20_000_000, "Very large palindromes"],
  ["preset=repeats&shuffles=5", 2_000_000, undefined],
  ["preset=primer", 600_000, "Hairpins"],
] as const) {
  test(`under ${address} the bar moves all the way${hint ? ", and another job is offered" : ""}`, async ({
    app,
    page,
  }) => {
    await app.open(address);
    const shares = await page.evaluateHandle(() => {
      const seen: { share: number; time: number }[] = [];
      setInterval(() => {
        const bar = document.querySelector<HTMLProgressElement>(".status progress");
        seen.push(...(bar ? [{ share: bar.position, time: performance.now() }] : []));
      }, 20);
      return seen;
    });
    await app.pick(scratch("a.fa", `>a\n${randomDna(length)}`));
    await expect(app.status).toContainText("in 1 record", { timeout: 150_000 });
    const seen = (await shares.jsonValue()).map(({ share }) => share);
    const known = [...new Set(seen.filter((share) => share >= 0))];
    expect([known.length >= 4, (known.at(-1) ?? 0) > 0.45]).toEqual([true, true]);
    // The bar has no share only while the input is being read, and for a moment at the end.
    expect(seen.slice(seen.findIndex((share) => share >= 0)).filter((share) => share < 0).length).toBeLessThan(
      seen.length / 4,
    );
    await expect(page.getByText("This job is meant for")).toHaveCount(hint ? 1 : 0);
    if (hint) {
      await expect(app.button(`Find “${hint}”`)).toBeVisible();
    }
  });
}

test("a folder and a Sanger trace get advice that suits a page", async ({ app, page, context }) => {
  const folder = test.info().outputPath("my reads");
  mkdirSync(folder, { recursive: true });
  const session = await context.newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"] as const) {
    await session.send("Input.dispatchDragEvent", {
      type,
      x: 700,
      y: 300,
      data: { items: [], files: [folder], dragOperationsMask: 1 },
    });
  }
  await expect(app.alert).toContainText("“my reads” is a folder");
  await app.drop(scratch("a.ab1", "ABIF\0\x65tdir"));
  await expect(app.alert).toContainText("Open it in a trace viewer");
});

test("the command wraps only between flags", async ({ app }) => {
  await app.open("preset=terminator&no_overlap=off");
  const lines = await app.command
    .locator("span")
    .evaluateAll((all) => all.map((part) => part.getBoundingClientRect().height));
  expect([lines.length > 10, new Set(lines).size]).toEqual([true, 1]);
  await expect(app.command.locator("span").last()).toHaveText("sequences.fa");
  await expect(app.command.locator("span", { hasText: "min-term" })).toHaveText("--min-terminator-score 31");
});
