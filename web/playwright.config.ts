import { defineConfig } from "@playwright/test";

import { launchOptions } from "./scripts/browser.ts";

export default defineConfig({
  testDir: "tests",
  forbidOnly: true,
  fullyParallel: true,
  workers: 2,
  timeout: 180_000,
  expect: { timeout: 30_000 },
  reporter: "line",
  use: { launchOptions, viewport: { width: 1440, height: 1000 }, permissions: ["clipboard-read", "clipboard-write"] },
});
