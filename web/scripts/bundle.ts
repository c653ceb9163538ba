/** Puts the module from `generated/`, the code, the styles and the examples into one page. */

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

import { type BuildOptions, build } from "esbuild";

import { initSync, tables } from "../generated/core.js";
import { EXAMPLES } from "../src/examples.ts";

const PAGE = "dist/palfind.html";
const MOST_BYTES = 3_000_000;

const packages = new Set<string>();

async function bundled(entry: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    legalComments: "none",
    // wasm-bindgen lists the host once for each function.
    logOverride: { "duplicate-object-key": "silent" },
    metafile: true,
    write: false,
  });
  for (const path of Object.keys(metafile.inputs)) {
    /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.forEach((folder) => packages.add(folder));
  }
  return outputFiles.map(({ text }) => text).join("");
}

function licences(): string {
  const ofPackages = [...packages].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (!file) {
      throw new Error(`${folder} has no licence to pass on`);
    }
    return `${folder.replace(/.*node_modules\//, "")}\n\n${readFileSync(`${folder}/${file}`, "utf8")}`;
  });
  const own = ["../LICENSE", "../packaging/THIRD-PARTY-NOTICES.txt"].map((path) => readFileSync(path, "utf8"));
  return [...own, ...ofPackages].join(`\n${"=".repeat(80)}\n`);
}

function hashOf(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

const wasm = readFileSync("generated/core_bg.wasm");
initSync({ module: wasm });
const script = await bundled("src/main.tsx", { define: { TABLES: tables(), "process.env.NODE_ENV": '"production"' } });
const style = await bundled("src/style/index.css");
const files: [string, string | Buffer][] = [
  ["core.wasm", wasm],
  ["worker.js", await bundled("src/worker/main.ts")],
  ["licences.txt", licences()],
  ...EXAMPLES.map(({ file }): [string, Buffer] => [file, readFileSync(`../test-data/${file}`)]),
];

// A worker made from a blob is under the same policy.
const policy = [
  "default-src 'none'",
  `script-src ${hashOf(script)} 'wasm-unsafe-eval'`,
  `style-src ${hashOf(style)}`,
  "worker-src blob:",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");
const contents = [
  `<style>${style}</style>`,
  ...files.map(([name, data]) => {
    return `<script type="text/plain" data-file="${name}">${gzipSync(data, { level: 9 }).toString("base64")}</script>`;
  }),
  `<script type="module">${script}</script>`,
].join("\n");
const page = readFileSync("src/page.html", "utf8")
  .replace("{policy}", policy)
  .replace("<!-- contents -->", () => contents);

const bytes = Buffer.byteLength(page);
if (bytes > MOST_BYTES) {
  throw new Error(`the page has ${bytes} bytes, and may have ${MOST_BYTES}`);
}
mkdirSync("dist", { recursive: true });
writeFileSync(PAGE, page);
console.error(`web/${PAGE}: ${(bytes / 1e6).toFixed(2)} MB`);
