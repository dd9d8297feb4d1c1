/** What a run sets out to do, and what became of it. */
import type { Checker, CompileUnit, Finding, Job, Outcome, Tree } from "../../checkers/checker.ts";
import type { CheckerRules, FolderRules } from "../config/rules.ts";
import type { Workspace } from "./workspace.ts";

/** A job with its checker loaded. */
export interface Task {
  readonly checker: Checker;
  readonly job: Job;
  /** Adds to the outcome, cached or not, what has been kept out of the job. */
  readonly finish?: (outcome: Outcome) => Outcome;
}

export interface PlannedTask extends Task {
  readonly rules: FolderRules;
  readonly checkerRules: CheckerRules;
  /** Why the check will be less than whole, where that is known beforehand. */
  readonly gap?: string | undefined;
  /** In a run of several builds, those that it stands for: all of them, for a checker that sees no flags. */
  readonly builds?: readonly string[] | undefined;
}

export function needsFlags(checker: Checker, { command, cflags }: CheckerRules): boolean {
  return checker.needsCompileCommand || (command !== undefined && cflags !== undefined);
}

/** Whether a file that `include` adds is any business of the checker's. */
export function readsIncluded(checker: Checker, rules: CheckerRules, file: string): boolean {
  return !needsFlags(checker, rules) && (checker.reads?.test(file) ?? true);
}

/** A file to check, with what only planning needs. */
export interface FoundUnit extends CompileUnit {
  /** The first words of its compile command. In a kernel it is given only where its macros are needed. */
  readonly compiler?: readonly string[] | undefined;
  /** It has no compile command, and is here only because an `include` names it. */
  readonly isIncluded?: boolean;
  /** In a run of several builds, the name of its own. */
  readonly build?: string;
}

/** A source of compile commands. */
export interface Build {
  /** As the user wrote it. */
  readonly name: string;
  readonly kind: "kbuild" | "database";
  readonly path: string;
}

/** What make is asked for: the commands in some folders, whose sources are `files`. Its answer is cached under this. */
export interface Question {
  readonly folders: readonly string[];
  readonly files: readonly string[];
}

export interface FoundUnits {
  readonly units: readonly FoundUnit[];
  /** The compile database that gave the flags, and the response files that it names. */
  readonly flagFiles?: readonly string[];
  /** Those that make read, or would have read had they been there. */
  readonly makefiles?: readonly string[];
  /** With these, the same can be asked in another view. */
  readonly builds?: readonly Build[] | undefined;
  readonly question?: Question;
  /** Why some of the files cannot be checked as they should. */
  readonly failures?: readonly Omit<Failure, "checker">[];
}

export const INDEX_STATES = ["none", "fresh", "stale", "damaged"] as const;

/** What kind of index a run had. */
export interface IndexUse {
  readonly state: (typeof INDEX_STATES)[number];
  /** How many files it has, and how many of those could not be read. */
  readonly files: number;
  readonly unread: number;
}

/** For the parts of a run: the last of `INDEX_STATES` that one of them had. */
export function joinIndexUses(uses: readonly (IndexUse | undefined)[]): IndexUse | undefined {
  return INDEX_STATES.flatMap((state) => uses.find((use) => use?.state === state) ?? []).at(-1);
}

export interface Plan {
  /** Absent where no checker has a use for one. */
  readonly index?: IndexUse | undefined;
  readonly workspace: Workspace;
  /** The tree of the first file, or the one around it that others lie in. Reports give paths from its root. */
  readonly tree: Tree;
  /** All that the request names, also what `--shard` and `--since` leave out. */
  readonly found: FoundUnits;
  /** By file, then in the order of `run`. */
  readonly tasks: readonly PlannedTask[];
  readonly skips: readonly Skip[];
  /** Those that are known before anything runs. */
  readonly failures: readonly Failure[];
}

/** Why a checker did less than all of its work on a file. */
export interface Shortfall {
  readonly checker: string;
  readonly file: string;
  readonly reason: string;
}

export interface Failure extends Shortfall {
  /** The check may have been whole, but nothing shows it. That keeps a run from passing and leaves exit 1 as it is. */
  readonly isUnproven?: boolean;
}

/** Why a checker may be left out for a file, in the words of the reports. */
export const SKIP_CAUSES = {
  "no config": "there is no runchecks.cfg above it",
  excluded: "a config excludes it",
  "no command": "it has no compile command",
  unavailable: "the checker is not available",
  "not in tree": "the tree does not have this default checker",
  stopped: "the run stopped at an earlier checker's findings",
  "not included": "no file that the configuration builds includes it",
  "held back": "its change takes effect only with --trust-patches",
  "old commands": "the compile commands are not made again, so the files and flags that it adds are missing from them",
  submodule: "the changes within a submodule are not reviewed",
  unaffected: "the changes cannot affect it",
} as const;

export type SkipCause = keyof typeof SKIP_CAUSES;

export interface Skip {
  /** Absent where the file is skipped for all checkers. */
  readonly checker?: string;
  readonly file: string;
  readonly cause: SkipCause;
  /** More than `SKIP_CAUSES` says. */
  readonly reason?: string;
}

/** Each pair of a file and a checker is among `completed`, `failures` or `skips`. */
export interface RunResult extends Pick<Plan, "index"> {
  /** Those that no stage took out, in the order shown. */
  readonly findings: readonly Finding[];
  /** The tasks that ran to their end. */
  readonly completed: readonly PlannedTask[];
  /** What those left out. */
  readonly gaps: readonly Shortfall[];
  readonly failures: readonly Failure[];
  readonly skips: readonly Skip[];
  readonly suppressed: number;
  /** Warnings about other people's headers. */
  readonly hidden: number;
}
