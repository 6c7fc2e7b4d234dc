/** Jest's Node environment, in which `sandbox()` needs no context. It takes `Options` in `testEnvironmentOptions`. */
declare class SandboxEnvironment {
  /** Add the same to another environment, such as jsdom's. */
  static withSandbox<Environment extends new (...given: any[]) => object>(base: Environment): Environment;
}

export = SandboxEnvironment;
