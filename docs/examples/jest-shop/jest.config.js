module.exports = {
  preset: "ts-jest",
  testEnvironment: "gameball-sandbox/jest",
  testEnvironmentOptions: { failOnFindings: true, failOnLooseEnds: true },
};
