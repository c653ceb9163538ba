/** The command's output, dropped on the page. */

import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

import { data, expect, palfind, scratch, shell, test } from "./support.ts";

for (const [preset, file] of [
  ["terminator", "ecoli.fa"],
  ["repeats", "human_x.fa"],
] as const) {
  for (const format of ["tsv", "jsonl", "tsv.gz"]) {
    test(`${preset} as ${format} shows as its search does`, async ({ app }) => {
      const shown = async () => {
        await app.rows.nth(2).click();
        await expect(app.detail.locator(".fields")).toContainText(
          (await app.chosenRow.getByRole("gridcell").nth(1).innerText()).replaceAll(",", ""),
        );
        return [await app.rows.allTextContents(), await app.detail.locator("svg").textContent()];
      };
      await app.open(`preset=${preset}`, data(file));
      const searched = await shown();
      const output = scratch(`run.${format}`, "");
      shell(`palfind -q --preset ${preset} ${file} -o '${output}'`, data(file));
      await app.open();
      await app.drop(output);
      await expect(app.status).toContainText("from a run of the command");
      expect(await shown()).toEqual(searched);
    });
  }
}

test("BEDPE has arms and no sequences, and a hit across the origin tells the circle", async ({ app }) => {
  await app.drop(scratch("run.bedpe", palfind("--preset hairpin -f bedpe", data("aav_plasmid.gb"))));
  await expect(app.map).toHaveAccessibleName(/pAAV_example, a circle of 3,990 bases/);
  await expect(app.detail).toContainText("has no sequences");
});

test("joined runs, and a table that a spreadsheet has saved, keep all their rows", async ({ app }) => {
  const [one, other] = ["aav2.fa", "ecoli.fa"].map((file) => palfind("--preset hairpin -f tsv", data(file)).toString());
  const joined = `${one ?? ""}${other ?? ""}`;
  const saved = `\ufeff${joined.replace(/[^\t\n]+/g, (cell) => (/^\d+$/.test(cell) ? cell : `"${cell}"`))}`;
  for (const text of [joined, saved.replaceAll("\n", "\r\n"), joined.replaceAll("\n", "\r")]) {
    await app.open("", scratch("run.tsv", text));
    await app.expectHits(joined.split("\n").length - 3);
    await expect(app.status).toContainText("2 records");
  }
});

test("damaged output is refused with its line, and BED with the formats that serve", async ({ app }) => {
  const [tsv, jsonl, bed] = ["tsv", "jsonl", "bed"].map((format) => palfind(`-r -l 12 -f ${format}`, data("ecoli.fa")));
  const third = (text = "") => text.split("\n").slice(0, 3).join("\n");
  for (const [contents, message] of [
    [third(tsv?.toString()).slice(0, -20), "line 3: it has"],
    [third(jsonl?.toString()).slice(0, -20), "line 3: it is not a complete JSON object"],
    [third(jsonl?.toString()).replace(/"left_end":\d+/, '"left_end":-4'), "line 1: its left_end is"],
    [gzipSync(tsv ?? "").subarray(0, -30), "damaged"],
    [tsv?.toString().replaceAll("\t", ";") ?? "", "tabs must separate the cells"],
    [bed ?? "", "-f tsv, -f jsonl or -f bedpe"],
  ] as const) {
    await app.open("", scratch("run", contents));
    await expect(app.alert).toContainText(message);
    await expect(app.map).toHaveCount(0);
  }
});

test("a download can be dropped again", async ({ app }) => {
  await app.open("preset=oligo", scratch("a.tsv", `${readFileSync(data("primers.tsv"), "utf8")}=1\\t\tGGGGAAACCCC\n`));
  await expect(app.hits).toContainText("=1\\t");
  const [rows, file] = [await app.rows.allTextContents(), scratch("hits.tsv", await app.download("TSV"))];
  await app.open("", file);
  await app.expectHits(rows.length);
  expect((await app.rows.allTextContents()).sort()).toEqual(rows.sort());
});
