import type { Checker } from "./checker.ts";

/** The words of a config's `checker NAME COMMAND`. */
type Command = readonly string[];

interface Registration {
  readonly load: () => Promise<Checker>;
  /** Where a command that replaces this checker needs more than the generic adapter. */
  readonly loadWith?: (command: Command) => Promise<Checker>;
}

/** One line for each built-in checker, in the order that `run all` runs them. A checker is loaded when first used. */
const BUILT_IN: Readonly<Record<string, Registration>> = {
  sparse: { load: async () => (await import("./sparse/checker.ts")).sparse },
};

export const builtInCheckers: readonly string[] = Object.keys(BUILT_IN);

export async function loadChecker(name: string, command?: Command): Promise<Checker> {
  const registration = Object.hasOwn(BUILT_IN, name) ? BUILT_IN[name] : undefined;
  if (command === undefined) {
    if (registration === undefined) throw new Error(`there is no built-in checker named ${name}`);
    return registration.load();
  }
  return registration?.loadWith?.(command) ?? (await import("./generic/checker.ts")).genericChecker(name, command);
}
