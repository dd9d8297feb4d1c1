/** What configs say. Every rule knows where it was written. Rules are read anew for each run. */

export interface Origin {
  /** Absolute path of the config. */
  readonly file: string;
  readonly line: number;
}

export interface Setting<Value> {
  readonly value: Value;
  readonly origin: Origin;
}

export interface Typedef {
  readonly type: string;
  /** As written. */
  readonly source: string;
  /** One pattern for the message and one for each line that follows it. */
  readonly patterns: readonly RegExp[];
  readonly origin: Origin;
}

/** One type of a `pervasive`, or one file of an `except`. */
export interface Suppression {
  readonly checker: string;
  readonly type: string;
  /** The name or glob as written, relative to the config's folder; undefined for `pervasive`. */
  readonly files: string | undefined;
  /** Takes an absolute path. */
  readonly covers: (file: string) => boolean;
  readonly origin: Origin;
  /** How many findings it has matched in this run. */
  hits: number;
}

/** One name or glob of an `include` or an `exclude`. */
export interface FileRule {
  /** As written, relative to the config's folder. */
  readonly files: string;
  /** Takes an absolute path. */
  readonly covers: (file: string) => boolean;
  readonly origin: Origin;
}

export interface CheckerRules {
  readonly name: string;
  /** Where the nearest config names the checker; undefined for a built-in one that none names. */
  origin?: Origin;
  command?: Setting<readonly string[]>;
  cflags?: Setting<true>;
  lineLength?: Setting<number>;
  /** The exit statuses above 1 by which its program says that it has findings. */
  findingsStatuses?: Setting<readonly number[]>;
  readonly addflags: Setting<readonly string[]>[];
  /** The words of each `lock` line. */
  readonly locks: Setting<readonly string[]>[];
  /** The same for `flow` lines. */
  readonly flows: Setting<readonly string[]>[];
  readonly typedefs: Typedef[];
  readonly suppressions: Suppression[];
}

/** What one config says, or a cascade of them. */
export interface Rules {
  /** Checker names, or `all`. */
  run?: Setting<readonly string[]>;
  readonly include: FileRule[];
  readonly exclude: FileRule[];
  readonly checkers: Map<string, CheckerRules>;
}

export function noRules(): Rules {
  return { include: [], exclude: [], checkers: new Map() };
}

/** The arguments that a checker's `addflags`, `lock` and `flow` lines give it. */
export function configuredArguments({ addflags, locks, flows }: CheckerRules): string[] {
  return [
    ...addflags.flatMap(({ value }) => value),
    ...locks.map(({ value }) => `-flock=${value.join(",")}`),
    ...flows.map(({ value }) => `-fflow=${value.join(",")}`),
  ];
}

export function ruleFor(rules: Iterable<FileRule>, file: string): FileRule | undefined {
  return [...rules].find((rule) => rule.covers(file));
}

/** The rules for the files of one folder. */
export interface FolderRules extends Readonly<Rules> {
  /** Every config that applies, the package's first. */
  readonly configs: readonly string[];
  /** The nearest local config; undefined where there is none, and under `-n`. */
  readonly nearestConfig: string | undefined;
}

/** The checker's entry, made on first use. */
export function rulesOfChecker(rules: Rules, name: string): CheckerRules {
  const entry = rules.checkers.get(name) ?? {
    name,
    addflags: [],
    locks: [],
    flows: [],
    typedefs: [],
    suppressions: [],
  };
  rules.checkers.set(name, entry);
  return entry;
}

/** A fault in a config. */
export class ConfigError extends Error {
  constructor(
    readonly origin: Origin,
    message: string,
  ) {
    super(message);
  }
}
