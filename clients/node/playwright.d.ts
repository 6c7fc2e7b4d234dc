import type { test as base, TestType } from "@playwright/test";
import type { Gameball, Options } from "./index.js";

export { expect } from "@playwright/test";

export interface GameballOptions extends Options {
  /** For a shop server that serves all tests: use its sandbox, and judge each test by its own customers. */
  shared?: boolean;
}

/** In a shared sandbox, `requests`, `findings`, `looseEnds` and `allow` concern the test's own customers. */
export interface GameballFixture extends Gameball {
  /** Seed a customer with these fields of a scenario's, and get the id, which no other test has. */
  newCustomer(fields?: Record<string, unknown>): Promise<string>;
  /** Make customers this test's own, such as one who signs up in the browser. Those it seeds are already. */
  claim(...customerIds: string[]): void;
}

/** For `defineConfig<GameballConfig>`. Options in `test.use` are laid over the project's. */
export interface GameballConfig {
  gameballOptions: GameballOptions;
}

type WithSandbox<Base> = Base extends TestType<infer OfATest, infer OfAWorker>
  ? TestType<OfATest & GameballConfig & { gameball: GameballFixture }, OfAWorker>
  : never;

export const test: WithSandbox<typeof base>;
