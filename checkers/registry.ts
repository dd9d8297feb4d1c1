import type { Checker } from "./checker.ts";

/** The words of a config's `checker NAME COMMAND`. */
type Command = readonly string[];

interface Registration {
  readonly load: (command: Command | undefined) => Promise<Checker>;
  /** Whether `load` can also adapt a command that replaces the checker. Otherwise the generic adapter runs that. */
  readonly takesCommand?: boolean;
  /** It came after the first release, so `run all` leaves it out. */
  readonly isOnlyByName?: boolean;
}

/** One line for each built-in checker, in the order that `run all` runs them. A checker is loaded when first used. */
// biome-ignore format: a table
const BUILT_IN: Readonly<Record<string, Registration>> = {
  sparse: { load: async (command) => (command ? (await import("./sparse/adapter/c-program.ts")).sparseProgram(command) : (await import("./sparse/checker.ts")).sparse), takesCommand: true },
  checkpatch: { load: async (command) => (await import("./checkpatch/checker.ts")).checkpatch(command), takesCommand: true },
  checkdoc: { load: async (command) => (await import("./checkdoc/checker.ts")).checkdoc(command), takesCommand: true },
  coccicheck: { load: async () => (await import("./coccicheck/checker.ts")).coccicheck },
  flow: { load: async () => (await import("./flow/checker.ts")).flow, isOnlyByName: true },
  smatch: { load: async (command) => (await import("./smatch/checker.ts")).smatch(command), takesCommand: true },
};

export const builtInCheckers: readonly string[] = Object.keys(BUILT_IN);

export const onlyByName: readonly string[] = builtInCheckers.filter((name) => BUILT_IN[name].isOnlyByName);

/** The built-in preprocessor alone, which finds nothing and tells what a file includes. No config can name it. */
export const PREPROCESSOR = "(preprocessor)";

/** The engine as it reads a file for the index. No config can name it either. */
export const SUMMARISER = "(summariser)";

export async function loadChecker(name: string, command?: Command): Promise<Checker> {
  if (name === PREPROCESSOR) return (await import("./sparse/checker.ts")).preprocessor(name);
  if (name === SUMMARISER) return (await import("./sparse/checker.ts")).summariser(name);
  const registration = Object.hasOwn(BUILT_IN, name) ? BUILT_IN[name] : undefined;
  if (registration !== undefined && (command === undefined || registration.takesCommand))
    return registration.load(command);
  if (command === undefined) throw new Error(`there is no built-in checker named ${name}`);
  return (await import("./generic/checker.ts")).genericChecker(name, command);
}
