module.exports = {
  testMatch: "*.playwright.mjs",
  fullyParallel: true,
  workers: 2,
  use: { gameballOptions: { failOnFindings: true, failOnLooseEnds: true } },
};
