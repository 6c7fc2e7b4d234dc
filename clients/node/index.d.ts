// @ts-ignore: only a project that has Jest has this.
import type * as JestGlobals from "@jest/globals";
// @ts-ignore: a linked folder has another name, and cannot see what the project has.
import type * as InstalledCopy from "../gameball-sandbox/index.js";

type MayHaveJest = typeof globalThis extends { jest: unknown }
  ? true
  : string extends keyof typeof JestGlobals
    ? string extends keyof typeof InstalledCopy ? true : false
    : true;

/** A bundled scenario's name, a file's path or URL, or a scenario itself. Several are merged in order. */
export type Scenario = string | URL | Record<string, unknown>;

/** Text such as "15m" or "30d", or a number of milliseconds. */
export type Duration = string | number;

export type Dialect = "reference" | "observed";

/** The first argument of a test in node:test or vitest, or its `this` in Mocha. */
export type TestContext = NodeTestContext | NodeHookContext | VitestContext | MochaContext;

export interface NodeTestContext {
  after(hook: () => Promise<void>): void;
  diagnostic(message: string): void;
}

/** A suite's context, as `describe` and its `before` get it. The sandbox then lasts for the whole suite. */
export interface NodeHookContext {
  name: string;
  signal: AbortSignal;
}

export interface VitestContext {
  onTestFinished(hook: () => Promise<void>): void;
  task: { result?: { state?: string }; file?: { filepath?: string } };
}

export interface MochaContext {
  runnable(): { title: string };
}

export interface Options {
  /** A running server. The default is GAMEBALL_SANDBOX_URL, or else a server that is started for you. */
  url?: string;
  /** That server's token. The default is GAMEBALL_SANDBOX_ADMIN_TOKEN. */
  adminToken?: string;
  /** The program that starts a server, and its first arguments. The default is looked for. */
  command?: string | string[];
  /** For tests that name none. */
  scenario?: Scenario | Scenario[];
  /** For scenarios that name none. */
  dialect?: Dialect;
  failOnFindings?: boolean;
  failOnAdvice?: boolean;
  /** Fail a test whose app leaves something unfinished, such as a hold. */
  failOnLooseEnds?: boolean;
  /** Codes that fail nothing. */
  allow?: string[];
}

/** Set options for the tests that follow. */
export function configure(options: Options): void;

/** A fresh sandbox for this test. It is removed when the test ends, and its journal is shown if that fails. */
export function sandbox(test: TestContext, ...scenarios: Scenario[]): Promise<Gameball>;
/** Only under Jest, with `testEnvironment: "gameball-sandbox/jest"`. */
export function sandbox(...scenarios: MayHaveJest extends true ? Scenario[] : [needsTheTestsContext: never]): Promise<Gameball>;

/**
 * For an app that is configured at import: put an address and keys in `process.env` for good. Each test that
 * calls `sandbox()` then gets fresh state under them. `variables` adds your own names, as in `{ SHOP_KEY: "apiKey" }`.
 */
export function exportKeys(variables?: Record<string, "baseUrl" | "apiUrl" | "apiKey" | "secretKey">): Promise<void>;

export interface Server {
  url: string;
  stop(): Promise<void>;
}

/** Start a server on a free port. It stops with this process, and does not keep it alive. */
export function startServer(options?: { command?: string | string[]; flags?: string[] }): Promise<Server>;

/** The control API refused a call, or could not be reached. The message says why. */
export class ControlError extends Error {
  status?: number;
}

export interface Fault {
  method?: string;
  customerId?: string;
  /** 1 by default; null for always. */
  times?: number | null;
  status?: number;
  code?: number;
  body?: string | object;
  contentType?: string;
  delayMs?: number;
  drop?: "before" | "after";
  when?: "before" | "after";
}

export type WaitingFault = { [Key in keyof Fault]-?: Fault[Key] | null } & { id: number; path: string };

export interface Finding {
  code: string;
  message: string;
  advice: boolean;
  orderId: string | null;
  customerId: string | null;
}

export interface LooseEnd {
  code: string;
  message: string;
  orderId: string | null;
  customerId: string | null;
  requestId: number | null;
}

export interface Message {
  headers: Record<string, string>;
  body: any;
}

export interface JournalEntry {
  id: number;
  time: string;
  method: string;
  path: string;
  query: string;
  /** null if the connection was dropped. */
  status: number | null;
  customerId: string | null;
  reason: string | null;
  findings: Finding[];
  request: Message;
  response: Message;
}

export interface Reservation {
  reference: string;
  customerId: string;
  /** null if a scenario pinned it. */
  expiresAt: string | null;
}

export interface Hold extends Reservation {
  points: number;
}

export interface Lock extends Reservation {
  coupons: string[];
}

export interface Otp {
  customerId: string;
  code: string;
  expiresAt: string;
}

export interface Delivery {
  id: number;
  /** A coupon call goes to the shop's own coupon engine, and is not signed. */
  kind: "webhook" | "coupon";
  method: string;
  url: string | null;
  customerId: string;
  couponCode: string | null;
  createdAt: string | null;
  /** Exactly as it was signed. */
  body: string;
  headers: Record<string, string>;
  signature: string;
  state: "pending" | "delivered" | "failed" | "captured";
  nextAttemptAt: string | null;
  attempts: { time: string; status: number | null; error: string | null }[];
}

/** `fetch` for the vendor's routes, with the prefix and both keys set. Its calls are the test's, and not the app's. */
export interface Api {
  get(path: string): Promise<Response>;
  post(path: string, body?: unknown): Promise<Response>;
  put(path: string, body?: unknown): Promise<Response>;
  delete(path: string, body?: unknown): Promise<Response>;
}

/** One sandbox: its address, its keys and its controls. */
export class Gameball {
  constructor(baseUrl: string, apiKey: string, secretKey: string, adminToken?: string);
  /** Make a sandbox on a running server. With no scenario it is a copy of the server's. */
  static create(baseUrl: string, options?: Pick<Options, "scenario" | "dialect" | "adminToken">): Promise<Gameball>;

  /** Scheme, host and port. */
  readonly baseUrl: string;
  /** The same, with /api/v4.0/integrations. */
  readonly apiUrl: string;
  readonly apiKey: string;
  readonly secretKey: string;
  readonly headers: { apikey: string; secretkey: string };
  readonly api: Api;
  /** Kept so that a reset cannot hide them from `failOnFindings`. */
  readonly clearedFindings: Finding[];

  /** Call any route under /_sandbox, and return its JSON. */
  control(method: string, route: string, body?: unknown): Promise<any>;
  remove(): Promise<void>;
  reset(): Promise<void>;
  /** Merge a scenario fragment into the running sandbox. */
  seed(fragment: Record<string, unknown>): Promise<void>;
  snapshot(): Promise<Record<string, any>>;
  restore(snapshot: Record<string, any>): Promise<void>;

  now(): Promise<Date>;
  advance(duration: Duration): Promise<Date>;
  setTime(time: string | Date): Promise<Date>;
  freeze(frozen?: boolean): Promise<Date>;

  /** The active ones, first to expire first. */
  holds(customerId?: string): Promise<Hold[]>;
  locks(customerId?: string): Promise<Lock[]>;
  /** End a hold as if its time had run out, and leave the clock alone. */
  expireHold(reference: string): Promise<void>;
  expireLock(reference: string): Promise<void>;

  /** `path` is the path after the prefix. */
  addFault(path: string, fault: Fault): Promise<void>;
  faults(): Promise<WaitingFault[]>;
  clearFaults(): Promise<void>;

  /** The journal, oldest first. */
  requests(filter?: { path?: string; method?: string; status?: number; customerId?: string }): Promise<JournalEntry[]>;
  clearRequests(): Promise<void>;
  findings(): Promise<Finding[]>;
  /** What the app has left unfinished so far. */
  looseEnds(): Promise<LooseEnd[]>;
  /** Let findings, loose ends or verdicts with these codes fail nothing in this test. */
  allow(...codes: string[]): Promise<void>;
  /** The one-time passwords sent, newest first. */
  otps(customerId?: string): Promise<Otp[]>;
  webhooks(): Promise<Delivery[]>;
  /** The deliveries, once none is due. It rejects if some are still being sent after `timeout`. */
  waitForWebhooks(timeout?: Duration): Promise<Delivery[]>;

  /** A session token for the X-GB-TOKEN header, which expires on the sandbox's clock. */
  token(customerId: string, expiresIn?: Duration): Promise<string>;
  audit(order: object): Promise<Finding[]>;
  convert(order: object, units?: "major" | "micro"): Promise<Record<string, any>>;
}

export {};
