/** How the tests and the benchmark start Chromium, and where the page is. */

import { execFileSync } from "node:child_process";

import type { LaunchOptions } from "@playwright/test";

export const PAGE_URL = new URL("../dist/palfind.html", import.meta.url).href;

export const launchOptions: LaunchOptions = {
  executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"],
};
