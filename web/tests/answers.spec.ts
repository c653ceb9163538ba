/** The table of records, each job's answer, the features on the map, and the files that the jobs end in. */

import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";

import {
  data,
  expect,
  grouped,
  lettersOf,
  palfind,
  randomDna,
  reverseComplement,
  scratch,
  shell,
  table,
  test,
} from "./support.ts";

const HAIRPIN = "GCATCGGTCATTTTTGACCGATGC";
const STEM = `GATTCAGCTAGGCTCAAGTCAAAAAA${reverseComplement("GATTCAGCTAGGCTCAAGTC")}`;

const fasta = (records: readonly (readonly [string, string])[]) =>
  records.map(([name, bases]) => `>${name}\n${bases}\n`).join("");

const named = (names: string[]) => fasta(names.map((name, number) => [name, number % 2 ? "C".repeat(50) : STEM]));

test("several records open on their table, where names sort as names and a part finds them", async ({ app, page }) => {
  await app.paste(named(["chr10", "chr2", "Chr1", "plasmid_A", "chr02b"]));
  await app.expectRecords(["chr10", "chr2", "Chr1", "plasmid_A", "chr02b"]);
  await expect(app.recordRows.nth(1).getByRole("gridcell")).toHaveText(["chr2", "50", "0", "0", ""]);
  await expect(app.records).toBeInViewport();
  await app.records.getByRole("button", { name: "Record" }).click();
  await app.expectRecords(["Chr1", "chr2", "chr02b", "chr10", "plasmid_A"]);

  const find = page.getByLabel("Find a record");
  await find.fill("R1");
  await app.expectRecords(["Chr1", "chr10"]);
  await expect(app.rows.locator(".name")).toHaveText(["chr10", "Chr1"]);
  await find.fill("mid a");
  await app.expectRecords(["plasmid_A"]);
  await expect(app.rows).toHaveCount(0);
  await find.fill(".*");
  await expect(page.getByText("0 of 5 records match")).toBeVisible();
});

test("a dropped TSV has its records too", async ({ app, page }) => {
  await app.drop(
    scratch("run.tsv", palfind("--preset hairpin -f tsv", scratch("a.fa", named(["a1", "b", "a2", "c", "d"])))),
  );
  await app.expectRecords(["a1", "a2", "d"]);
  await page.getByLabel("Find a record").fill("a");
  await app.expectRecords(["a1", "a2"]);
  await expect(app.rows).toHaveCount(2);
});

test("long names can be told apart, wherever they differ", async ({ app }) => {
  const long = "Escherichia_coli_strain_with_a_long_name_from_";
  for (const name of [
    (n: number) => `${long}${long}${n}`,
    (n: number) => `${n}${long}${long}`,
    (n: number) => `${long}${n}${long}`,
  ]) {
    await app.open("", scratch("a.fa", named([7, 8, 9].map(name))));
    const cells = app.recordRows.locator(".name");
    await expect(cells).toHaveText([/7/, /8/, /9/]);
    expect(await cells.evaluateAll((all) => all.filter((cell) => cell.scrollWidth > cell.clientWidth).length)).toBe(0);
  }
});

test("the table of records scrolls through 100,000 reads, and finds the last", async ({ app, page }) => {
  const reads = (randomDna(5_000_000).match(/.{50}/g) ?? []).map(
    (read, n) => `@read${n}\n${read}\n+\n${"I".repeat(50)}\n`,
  );
  await app.pick(scratch("reads.fq", reads.join("")));
  await expect(app.records).toHaveAttribute("aria-rowcount", "100001");
  await app.records.evaluate((element) => element.scrollTo(0, element.scrollHeight));
  await expect(app.recordRows.last()).toContainText("read99999");
  await expect(app.recordRows.last()).toBeInViewport({ ratio: 0.9 });
  expect(await app.recordRows.count()).toBeLessThan(50);
  await page.getByLabel("Find a record").fill("d99998");
  await app.recordRows.first().click();
  await expect(app.map).toHaveAccessibleName(/read99998/);
});

test("regions are named by their range", async ({ app }) => {
  await app.open("region=NC_008253.1:1-2000 NC_008253.1:5001-9000", data("ecoli.fa"));
  await app.expectRecords(["NC_008253.1:1–2,000", "NC_008253.1:5,001–9,000"]);
});

test("primers come worst first, by the Tm at the salts that are set", async ({ app, page }) => {
  const sheet = `Gene\tForward\tReverse\r\nKRAS\tAAAAAAAAAAAAAAAAAA\t5'-${HAIRPIN}-3'\r\nM13\tGTAAAACGACGGCCAGT\tCAGGAAACAGCTATGAC\r\n`;
  const tmOf = (flags: string) => table(`--preset primer ${flags}`, scratch("a.txt", sheet))[0]?.tm ?? "?";
  await app.job.selectOption("Hairpins in primers and probes");
  await app.pasteFromClipboard(sheet);
  await app.expectRecords(["KRAS_Reverse", "M13_Forward", "M13_Reverse", "KRAS_Forward"]);
  await expect(app.recordRows.last()).toContainText("none");
  await expect(app.answer).toContainText("1 of 4 oligos has a hairpin that melts above 47 °C");
  await expect(app.answer).toContainText(`The highest Tm is ${tmOf("")} °C, in KRAS_Reverse`);
  await expect(app.detail.getByRole("heading")).toContainText("KRAS_Reverse");

  await page.getByLabel("Magnesium").fill("8");
  expect(tmOf("--magnesium 8")).not.toBe(tmOf(""));
  await expect(app.recordRows.first()).toContainText(tmOf("--magnesium 8"));
  await expect(app.answer).toContainText("8 mM magnesium");
});

test("a workbook can be dropped", async ({ app }) => {
  const file = scratch("order.xlsx", "");
  const rows = `[["Name", "Sequence"], ["good", "GTAAAACGACGGCCAGT"], ["bad", "${HAIRPIN}"]]`;
  shell(
    `python3 -c 'import openpyxl; book = openpyxl.Workbook(); [*map(book.active.append, ${rows})]; book.save("order.xlsx")'`,
    file,
  );
  await app.open("preset=primer");
  await app.drop(file);
  await app.expectRecords(["bad", "good"]);
  expect(await app.download("records table")).toEqual(palfind("--preset primer -f records", file));
});

test("a plastome's four parts have their names and lengths, on the map too", async ({ app }) => {
  await app.button("Plastome").click();
  await expect(app.answer.getByRole("definition")).toHaveText([/^84,170/, /^26,264/, /^17,780/, /^26,264/]);
  await expect(app.answer.getByRole("term")).toHaveText([/^LSC/, /^IRb/, /^SSC/, /^IRa/]);
  const parts = ["LSC 84,170", "IRb 26,264", "SSC 17,780", "IRa 26,264"];
  await expect(app.map.locator(".features text")).toHaveText(parts);
  await app.goTo("80 kb-120 kb");
  await expect(app.map.locator(".features text")).toHaveText(parts.slice(0, 3));
});

test("plastomes download oriented, with the command's warning", async ({ app }) => {
  const genome = readFileSync(data("plastome.gb"), "utf8")
    .replace(/^[^]*ORIGIN|[^acgt]/g, "")
    .toUpperCase();
  const turned = reverseComplement(genome.slice(90_000) + genome.slice(0, 90_000));
  const file = scratch(
    "three.fa",
    fasta([
      ["a", genome],
      ["b", turned],
      ["none", randomDna(9000)],
    ]),
  );
  await app.open("preset=plastid", file);
  await expect(app.answer).toContainText("2 of 3 genomes have a large inverted repeat");
  await expect(app.recordRows.nth(1)).toContainText(/84,170\s*26,264\s*17,780\s*26,264/);
  const expected = shell("palfind -q --preset plastid three.fa --orient o.fa >/dev/null; cat o.fa", file);
  expect((await app.download("oriented plastomes")).equals(expected)).toBe(true);
  await expect(app.alert).toContainText("1 record with no repeat unchanged");
  expect(await app.download("records table")).toEqual(palfind("--preset plastid -f records", file));
  await expect(app.button("Download unfolded reads")).toHaveCount(0);
});

for (const [name, ending, write] of [
  ["reads.fq", "fastq", (bases: string, n: number) => `@r${n} x\n${bases}\n+\n${"I#".repeat(bases.length / 2)}\n`],
  ["reads.fa", "fasta", (bases: string, n: number) => `>r${n}\n${bases}\n`],
  ["reads.sam", "bam", (bases: string, n: number) => `r${n}\t4\t*\t0\t0\t*\t*\t0\t0\t${bases}\t*\tRG:Z:a\n`],
] as const) {
  test(`the folds of ${name} are counted, and cut off in ${ending}`, async ({ app }) => {
    const reads = Array.from({ length: 8 }, (_, n) => randomDna(3000, n + 1));
    const file = scratch(
      name,
      reads.map((read, n) => write(n > 5 ? read + reverseComplement(read.slice(1000)) : read, n)).join(""),
    );
    await app.open("preset=foldback", file);
    await expect(app.answer).toContainText("2 of 8 reads (25%) fold back");
    await expect(app.recordRows.locator(".name").first()).toHaveText(/r[67]/);
    const expected = shell(
      `palfind -q --preset foldback ${name} --unfold u.${ending} >/dev/null; cat u.${ending}`,
      file,
    );
    // The command compresses with another library.
    const contents = (bytes: Buffer) => (ending === "bam" ? gunzipSync(bytes) : bytes).toString("latin1");
    expect(contents(await app.download("unfolded reads"))).toBe(contents(expected));
  });
}

test("every other job begins with a sentence", async ({ app }) => {
  const best = table("--preset terminator", data("ecoli.fa")).map((hit) => Number(hit.terminator_score));
  for (const [address, file, answer] of [
    ["preset=hairpin", "aav2.fa", "2 hairpins were found"],
    ["preset=terminal", "aav2.fa", "The record has a terminal inverted repeat. The longest arm has 1"],
    ["preset=terminal", "ecoli.fa", "The record has no terminal inverted repeat"],
    ["preset=large", "ecoli.fa", "No large palindromes were found"],
    ["preset=terminator", "ecoli.fa", `The best scores ${Math.max(...best).toFixed(2)}`],
    ["preset=oligo", "primers.tsv", "kcal/mol, in thrL_terminator"],
  ] as const) {
    await app.open(address, data(file));
    await expect(app.answer).toContainText(answer);
  }
});

test("GenBank and the records table are the command's bytes", async ({ app }) => {
  const long = scratch("long.fa", `>a b\n${randomDna(5_000_000).toLowerCase()}\n>c\n${lettersOf(data("aav2.fa"))}\n`);
  for (const file of [data("aav_plasmid.gb"), long]) {
    await app.open("shuffles=1", file);
    for (const [title, format] of [
      ["GenBank", "genbank"],
      ["records table", "records"],
    ] as const) {
      expect((await app.download(title)).equals(palfind(`--preset hairpin --shuffles 1 -f ${format}`, file))).toBe(
        true,
      );
    }
  }
});

const BASES = randomDna(400) + STEM + randomDna(554, 2);

function snapGene(): Buffer {
  const packet = (type: number, body: string) => {
    const head = Buffer.from([type, 0, 0, body.length >> 8, body.length & 255]);
    return Buffer.concat([head, Buffer.from(body, "latin1")]);
  };
  const feature = (name: string, range: string) =>
    `<Feature name="${name}" type="CDS" directionality="2"><Segment range="${range}"/></Feature>`;
  const features = `<Features>${feature("lacZ &lt;b&gt;", "301-600")}${feature("ori", "901-100")}</Features>`;
  return Buffer.concat([packet(9, "SnapGene\0\x01\0\x0f\0\x13"), packet(0, `\x01${BASES}`), packet(10, features)]);
}

const FEATURES = [
  "source          1..1000",
  "gene            complement(301..600)",
  '                /gene="lacZ <b>"',
  "CDS             complement(301..600)",
  '                /product="beta-galactosidase"',
  "rep_origin      join(901..1000,",
  "                1..100)",
  '                /note="ori; from pUC"',
];

for (const [name, contents] of [
  [
    "a.gb",
    `LOCUS a 1000 bp DNA circular\nFEATURES\n${FEATURES.map((line) => `     ${line}\n`).join("")}ORIGIN\n 1 ${BASES}\n//\n`,
  ],
  [
    "a.embl",
    `ID   a; SV 1; circular; DNA; STD; SYN; 1000 BP.\n${FEATURES.map((line) => `FT   ${line}\n`).join("")}SQ   x\n     ${BASES}\n//\n`,
  ],
  ["a.dna", snapGene()],
] as const) {
  test(`the features of ${name} are drawn and labelled, and a hairpin says what it lies in`, async ({ app }) => {
    await app.pick(scratch(name, contents));
    await expect(app.map.locator(".features text")).toHaveText(["lacZ <b>", "ori"]);
    await expect(app.detail).toContainText("It lies in lacZ <b> (CDS).");
    await app.button("Zoom to hit").click();
    await expect(app.map.locator(".features text")).toHaveText(["lacZ <b>"]);
    await expect(app.map.locator(".features title")).toHaveText([`lacZ <b> (CDS), ${grouped(301)}–600`]);
  });
}
