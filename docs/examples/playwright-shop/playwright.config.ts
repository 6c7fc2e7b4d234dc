import { defineConfig } from "@playwright/test";
import type { GameballConfig } from "gameball-sandbox/playwright";

const port = Number(process.env.PORT ?? 3000);

export default defineConfig<GameballConfig>({
  fullyParallel: true,
  workers: 2,
  webServer: { command: "node server.js", port },
  use: {
    launchOptions: { executablePath: process.env.BROWSER_PATH }, // Playwright's own, if that is not set.
    gameballOptions: { shared: true, failOnFindings: true, failOnLooseEnds: true },
  },
});
