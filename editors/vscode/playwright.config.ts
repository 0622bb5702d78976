import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "test",
  globalSetup: "./test/install.ts",
  workers: 1,
  reporter: "list",
  forbidOnly: true,
  // Long, for a loaded machine. No passing test waits these out.
  timeout: 900_000,
  expect: { timeout: 120_000 },
  use: {
    actionTimeout: 120_000,
    navigationTimeout: 180_000,
    viewport: { width: 1040, height: 620 },
    screenshot: "only-on-failure",
    launchOptions: {
      executablePath: process.env.CAPLS_CHROMIUM,
      args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    },
  },
});
