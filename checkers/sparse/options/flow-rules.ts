/** What the flow checker knows of a function, in the words that `-fflow=`, the `flow` directive and its table share. */
import { identifier, oneOf } from "./lock-rules.ts";
import { UsageError } from "./options.ts";

export const ATOMIC_KINDS = ["spinlock", "rcu", "irq", "preempt", "bh"] as const;
export type AtomicKind = (typeof ATOMIC_KINDS)[number];

/** Functions whose result the analysis computes itself, or that steer it. */
const MEANINGS = [
  "is-error",
  "is-error-or-null",
  "error-pointer",
  "error-code",
  "false",
  "asks-context",
  "faults-off",
  "faults-on",
  "exit",
] as const;

/** Arguments count from 0. What a rule leaves out is taken from the function's body, where that is known. */
export interface FlowRule {
  /** A number is the argument whose allocation flags decide. */
  readonly sleeps?: boolean | number;
  readonly enters?: readonly AtomicKind[];
  readonly leaves?: readonly AtomicKind[];
  readonly frees?: number;
  /** It enters or frees only if its result is not zero. */
  readonly needsSuccess?: boolean;
  /** It takes a reference, so that the next "free" only drops that. */
  readonly keeps?: number;
  /** The arguments that it reads or writes through. */
  readonly uses?: readonly number[];
  /** What it returns on failure. */
  readonly fails?: "null" | "error" | "error-or-null" | "never";
  /** It does nothing that matters, and does not look behind its pointers. */
  readonly isIgnored?: boolean;
  readonly meaning?: (typeof MEANINGS)[number];
}

export type FlowRules = ReadonlyMap<string, FlowRule>;

type Settings = Readonly<Record<string, string | undefined>>;

function argumentIndex(word: string, setting: string): number {
  if (!/^[1-9]\d?$/.test(word)) throw new UsageError(`'${setting}' takes a number from 1 to 99, not '${word}'`);
  return Number(word) - 1;
}

function kindsOf({ kind = "spinlock" }: Settings): AtomicKind[] {
  return kind.split("+").map((word) => oneOf(ATOMIC_KINDS, word, "'kind'"));
}

function successOf({ when = "always" }: Settings): FlowRule {
  return { needsSuccess: oneOf(["always", "nonzero"], when, "'when'") === "nonzero" };
}

/** Each with the settings that it takes. */
// biome-ignore format: a table
const ROLES: Readonly<Record<string, readonly [readonly string[], (settings: Settings) => FlowRule]>> = {
  sleeps: [["gfp"], ({ gfp }) => ({ sleeps: gfp === undefined || argumentIndex(gfp, "gfp") })],
  "never-sleeps": [[], () => ({ sleeps: false })],
  enters: [["kind", "when"], (settings) => ({ enters: kindsOf(settings), ...successOf(settings) })],
  leaves: [["kind"], (settings) => ({ leaves: kindsOf(settings) })],
  frees: [["arg", "when"], (settings) => ({ frees: argumentIndex(settings.arg ?? "1", "arg"), ...successOf(settings) })],
  keeps: [["arg"], ({ arg = "1" }) => ({ keeps: argumentIndex(arg, "arg") })],
  uses: [["arg"], ({ arg = "1" }) => ({ uses: arg.split("+").map((word) => argumentIndex(word, "arg")) })],
  "returns-null": [[], () => ({ fails: "null" })],
  "returns-error": [[], () => ({ fails: "error" })],
  "returns-error-or-null": [[], () => ({ fails: "error-or-null" })],
  "never-fails": [[], () => ({ fails: "never" })],
  ignore: [[], () => ({ isIgnored: true })],
  ...Object.fromEntries(MEANINGS.map((meaning) => [meaning, [[], () => ({ meaning })]])),
};

/** Takes ROLE FUNCTION... SETTING=VALUE..., and adds that to what `rules` says of each function. Throws `UsageError`. */
export function addFlowRule(rules: Map<string, FlowRule>, [first = "", ...words]: readonly string[]): void {
  const role = oneOf(Object.keys(ROLES), first, "a function's role");
  const [allowed, ruleOf] = ROLES[role];
  const settings = words.filter((word) => word.includes("=")).map((word) => word.split(/=(.*)/s, 2));
  const stranger = settings.find(([name]) => !allowed.includes(name));
  if (stranger !== undefined)
    throw new UsageError(`'${role}' takes ${allowed.join(" and ") || "no setting"}, not '${stranger[0]}'`);
  const rule = ruleOf(Object.fromEntries(settings));
  const functions = words.filter((word) => !word.includes("="));
  if (functions.length === 0) throw new UsageError(`no function is named after '${role}'`);
  for (const name of functions) rules.set(identifier(name, "a function"), { ...rules.get(name), ...rule });
}
