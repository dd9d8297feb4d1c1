/** What a function does to a lock, in the words that `-flock=`, the `lock` directive and the built-in table share. */
import { UsageError } from "./options.ts";

const ROLES = ["acquire", "try", "release", "require", "ignore", "error-pointer", "even", "exit"] as const;
const SUCCESSES = ["always", "nonzero", "zero", "no-error", "ok", "not-busy", "not-late"] as const;

export interface LockRule {
  readonly role: (typeof ROLES)[number];
  /** The index of the argument that points to the lock, or the name of a lock that is no argument. */
  readonly lock: number | string;
  /**
   * The results that mean the lock was taken. `no-error` is zero, where all others are negative error codes, and `ok`
   * is zero, from a function whose failure need not be handled. `not-busy` and `not-late` are like `ok`, but `EBUSY` or
   * `ETIMEDOUT` has to be.
   */
  readonly when: (typeof SUCCESSES)[number];
  /** Its holder may take it again. */
  readonly nests: boolean;
  /** Locks of different kinds are never the same lock; empty where the kind is not known. */
  readonly kind: string;
}

export type LockRules = ReadonlyMap<string, LockRule>;

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

export function oneOf<Word extends string>(choices: readonly Word[], word: string, what: string): Word {
  const choice = choices.find((each) => each === word);
  if (choice === undefined) throw new UsageError(`${what} is one of ${choices.join(", ")}, not '${word}'`);
  return choice;
}

export function identifier(word: string, what: string): string {
  if (!IDENTIFIER.test(word)) throw new UsageError(`'${word}' cannot name ${what}`);
  return word;
}

function parseSetting(word: string): Partial<LockRule> {
  const equals = word.indexOf("=");
  const value = word.slice(equals + 1);
  switch (oneOf(["arg", "name", "when", "nests", "kind"], word.slice(0, equals), "a lock's setting")) {
    case "arg":
      if (!/^[1-9]\d?$/.test(value)) throw new UsageError(`'arg' takes a number from 1 to 99, not '${value}'`);
      return { lock: Number(value) - 1 };
    case "name":
      return { lock: identifier(value, "a lock") };
    case "when":
      return { when: oneOf(SUCCESSES, value, "'when'") };
    case "nests":
      return { nests: oneOf(["yes", "no"], value, "'nests'") === "yes" };
    case "kind":
      return { kind: identifier(value, "a kind of lock") };
  }
}

/** ROLE FUNCTION... SETTING=VALUE... Gives the rule for each function. Throws `UsageError`. */
export function parseLockRule([first = "", ...words]: readonly string[]): [string, LockRule][] {
  const role = oneOf(ROLES, first, "a lock function's role");
  const defaults: LockRule = { role, lock: 0, when: role === "try" ? "nonzero" : "always", nests: false, kind: "" };
  const rule: LockRule = Object.assign(defaults, ...words.filter((word) => word.includes("=")).map(parseSetting));
  if (rule.when !== "always" && role !== "acquire" && role !== "try") {
    throw new UsageError(`'when' is for acquire and try, not for ${role}`);
  }
  const functions = words.filter((word) => !word.includes("="));
  if (functions.length === 0) throw new UsageError(`no function is named after '${role}'`);
  return functions.map((name) => [identifier(name, "a function"), rule]);
}
