/** Each way in, and what is refused. */

import { readFileSync, truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";

import { data, expect, palfind, randomDna, reverseComplement, scratch, test } from "./support.ts";

const ARM = "GATTCAGCTAGGCTCAAGTC";
const HAIRPIN = `CCCCCC${ARM}AAAAAA${reverseComplement(ARM)}CCCCCCCC`;

function twoBit(bases: string): Buffer {
  const numbers = (...all: number[]) => Buffer.from(new Uint32Array(all).buffer);
  const packed = (bases.match(/.{4}/g) ?? []).map((four) =>
    Array.from(four).reduce((byte, base) => 4 * byte + "TCAG".indexOf(base), 0),
  );
  const index = [numbers(0x1a412743, 0, 1, 0), Buffer.from("\x01a"), numbers(22)];
  return Buffer.concat([...index, numbers(bases.length, 0, 0, 0), Buffer.from(packed)]);
}

const FORMS = {
  "a.fa": `>a\n${HAIRPIN}\n`,
  "a.fq": `@a\n${HAIRPIN}\n+\n${"I".repeat(HAIRPIN.length)}\n`,
  "a.gb": `LOCUS       a 60 bp DNA circular\nORIGIN\n        1 ${HAIRPIN.toLowerCase()}\n//\n`,
  "a.embl": `ID   a; SV 1; linear; DNA; STD; SYN; 60 BP.\nSQ   Sequence 60 BP;\n     ${HAIRPIN} 60\n//\n`,
  "a.dna": `\x09\0\0\0\x0eSnapGene\0\x01\0\x0f\0\x13\0\0\0\0\x3d\x01${HAIRPIN}`,
  "a.2bit": twoBit(HAIRPIN),
};

test("a pasted sequence is searched at once, and stays out of the address", async ({ app, page }) => {
  await app.paste(HAIRPIN);
  await expect(app.rows).toHaveText([/^7\s*52\s*20\s*6\s*0$/]);
  await app.expectDownloadsOfCommand(scratch("pasted.txt", HAIRPIN));
  expect(page.url()).not.toContain(ARM);
  await app.button("Clear").click();
  await expect(app.map).toHaveCount(0);
});

test("a pasted table of oligos has a record for each", async ({ app, page }) => {
  await page.getByLabel("What to find").selectOption("Hairpins in primers and probes");
  await app.paste(readFileSync(data("primers.tsv"), "utf8"));
  await expect(app.status).toContainText("in 6 records");
  await expect(app.recordRows.first()).toContainText("thrL_terminator");
});

test("a long text is pasted whole", async ({ app, page }) => {
  await page.evaluate((text) => navigator.clipboard.writeText(text), randomDna(1_000_000));
  await page.getByLabel("Sequence", { exact: true }).press("ControlOrMeta+v");
  await expect(app.status).toContainText("1,000,000 bases");
});

for (const [name, contents] of Object.entries(FORMS)) {
  test(`${name} is read when picked, and gzipped when dropped`, async ({ app }) => {
    const [plain, packed] = [scratch(name, contents), scratch(`${name}.gz`, gzipSync(contents))];
    await app.pick(plain);
    expect(await app.expectDownloadsOfCommand(plain)).toBe(1);
    await app.open();
    await app.drop(packed);
    expect(await app.expectDownloadsOfCommand(packed)).toBe(1);
  });
}

for (const [title, file, preset] of [
  ["Plasmid", "aav_plasmid.gb", "hairpin"],
  ["Plastome", "plastome.gb", "plastid"],
  ["Primers", "primers.tsv", "primer"],
] as const) {
  test(`the example ${title} has hits`, async ({ app, page }) => {
    await app.button(title).click();
    expect(await app.expectDownloadsOfCommand(data(file))).toBeGreaterThan(0);
    expect(new URL(page.url()).hash).toBe(`#preset=${preset}`);
  });
}

test("of several dropped files, the rest are not left out in silence", async ({ app }) => {
  await app.drop(data("aav2.fa"), data("primers.tsv"));
  await expect(app.alert).toContainText("left out 1 other file");
  await expect(app.status).toContainText("4,679 bases");
});

test("bad input is placed and explained, and leaves no hits", async ({ app }) => {
  await app.paste(HAIRPIN);
  await app.expectHits(1);
  await app.paste(`>a\n${HAIRPIN}\n>b\nACGT!ACGT`);
  await expect(app.alert).toContainText("record b, position 5");
  await expect(app.button("Download BED")).toHaveCount(0);
  await app.paste(">p\nMKLFEQPILEFQ");
  await expect(app.alert).toContainText("“Alphabet: protein”");
  await app.pick(scratch("cut.fa.gz", gzipSync(`>a\n${randomDna(50_000)}`).subarray(0, 9000)));
  await expect(app.alert).toContainText("truncated");
});

test("warnings name the page's own fields", async ({ app, page }) => {
  await app.paste(`${HAIRPIN}\n${"N".repeat(20)}`);
  const warnings = page.getByRole("list", { name: "Warnings" });
  await expect(warnings).toContainText("“Per line” makes each line a record");
  await expect(warnings).toContainText("“Gap length: 0” keeps them");
});

test("a form that the page cannot read is named, with a command", async ({ app }) => {
  for (const [name, start, form, command] of [
    ["a.fa.xz", [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0], "xz", "palfind --preset hairpin a.fa.xz"],
    ["a.fa.zst", [0x28, 0xb5, 0x2f, 0xfd, 0], "zstd", "palfind --preset hairpin a.fa.zst"],
    ["a.cram", [...Buffer.from("CRAM\x03\0")], "CRAM", "samtools fastq"],
  ] as const) {
    await app.pick(scratch(name, new Uint8Array(start)));
    await expect(app.alert).toContainText(form);
    await expect(app.alert.locator("code")).toContainText(command);
  }
});

test("260 million bases are searched, and more are refused with the command", async ({ app }) => {
  const millions = (count: number) => Array<Buffer>(count).fill(gzipSync(`${"C".repeat(999_940)}${HAIRPIN}\n`));
  await app.pick(scratch("most.fa.gz", Buffer.concat([gzipSync(">a\n"), ...millions(260)])));
  await app.expectHits(260);
  await app.pick(scratch("more.fa.gz", Buffer.concat([gzipSync(">a\n"), ...millions(5000)])));
  await expect(app.alert).toContainText("up to 260 million bases");
  await expect(app.alert).toContainText("palfind --preset hairpin more.fa.gz");
  const huge = scratch("huge.fa", ">a\nACGT");
  truncateSync(huge, 5e9);
  await app.pick(huge);
  await expect(app.alert).toContainText("palfind --preset hairpin huge.fa");
  await expect(app.alert).toContainText("too large");
});

test("more than a million hits are refused with the command", async ({ app }) => {
  await app.open("preset=none&min_len=2", scratch("a.fa", `>a\n${randomDna(3_000_000)}`));
  await expect(app.alert).toContainText("too many hits");
  await expect(app.alert).toContainText("palfind --min-len 2 a.fa");
});

test("a download of over 600 MB is refused with the command, and spoils no other", async ({ app }) => {
  const file = scratch("a.fa", `>a\n${"A".repeat(27_000)}`);
  await app.open("preset=none", file);
  await app.button("Download TSV").click();
  await expect(app.alert).toContainText("palfind --format tsv a.fa");
  expect((await app.download("BED")).equals(palfind("", file))).toBe(true);
});
