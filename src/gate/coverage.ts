import { existsSync } from "node:fs";
import type { Outcome } from "../../checkers/checker.ts";
import { isInside } from "../../checkers/support/files.ts";
import { memoize } from "../base/memoize.ts";
import { canonicalFile } from "../base/paths.ts";
import { type FileRule, ruleFor } from "../config/rules.ts";
import { C_SOURCE, requestedPaths, sourcesBelow } from "../workspace/named-paths.ts";
import { type PlannedTask, readsIncluded } from "../workspace/plan.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { StoredEntry } from "./baseline/format.ts";
import { gateOf } from "./gate.ts";
import type { KnownFindings } from "./known-findings.ts";

interface CheckerCoverage {
  readonly finished: Set<string>;
  /** Or checked in part. A file with two compile commands can be both finished and failed. */
  readonly failed: Set<string>;
  /** As the checker spells them. */
  readonly read: Set<string>;
  onlyTypes: ReadonlySet<string> | undefined;
  /** For each type that is off somewhere, the files for which it is. */
  readonly offFor: Map<string, Set<string>>;
  readonly readsIncluded: (file: string) => boolean;
}

/**
 * What a run has looked at. A suppression that matched nothing is stale only if every check that it could have
 * matched was made; everything here leans toward "not known". Tags are `CHECKER:TYPE`.
 */
export class Coverage {
  private readonly byChecker = new Map<string, CheckerCoverage>();
  private readonly requested: readonly string[];
  private readonly include = new Set<FileRule>();
  private readonly exclude = new Set<FileRule>();

  constructor(private readonly workspace: Workspace) {
    const { request, io, treeOf } = workspace;
    const named = requestedPaths(request, io.cwd).map(({ path }) => path);
    const isNarrowed = request.options.since !== undefined || request.options.shard !== undefined;
    this.requested = isNarrowed ? [] : named.length > 0 ? named : [treeOf(io.cwd).root];
  }

  readonly add = ({ checker, job, rules, checkerRules }: PlannedTask, outcome: Outcome): void => {
    const name = checker.name.toUpperCase();
    const coverage = this.byChecker.get(name) ?? {
      finished: new Set(),
      failed: new Set(),
      read: new Set(),
      onlyTypes: undefined,
      offFor: new Map(),
      readsIncluded: (file: string) => readsIncluded(checker, checkerRules, file),
    };
    for (const rule of rules.include) this.include.add(rule);
    for (const rule of rules.exclude) this.exclude.add(rule);
    this.byChecker.set(name, coverage);
    const isWhole = outcome.failure === undefined && !outcome.gaps?.length;
    (isWhole ? coverage.finished : coverage.failed).add(job.unit.file);
    for (const type of outcome.typesOff ?? []) {
      coverage.offFor.set(type, (coverage.offFor.get(type) ?? new Set<string>()).add(job.unit.file));
    }
    for (const file of outcome.inputs?.read ?? []) coverage.read.add(file);
    if (outcome.onlyTypes !== undefined) coverage.onlyTypes = new Set(outcome.onlyTypes);
  };

  /** The files that some checker was given or has read. */
  files(): string[] {
    const all = [...this.byChecker].flatMap(([name, { finished }]) => [...finished, ...this.readBy(name)]);
    return [...new Set(all)].sort();
  }

  /** Whether this type was looked for at all. */
  ran(tag: string): boolean {
    return this.of(tag) !== undefined;
  }

  checked(tag: string, file: string): boolean {
    const coverage = this.of(tag);
    return coverage?.finished.has(file) === true && !coverage.failed.has(file) && !this.filesWithout(tag).has(file);
  }

  /** Whether a run over its folder would give the file to the tag's checker. */
  isDue(tag: string, file: string): boolean {
    const isIncluded = ruleFor(this.include, file) && this.byChecker.get(checkerOf(tag))?.readsIncluded(file);
    return (C_SOURCE.test(file) || isIncluded === true) && !ruleFor(this.exclude, file);
  }

  checkedAllIn(tag: string, folder: string): boolean {
    return this.ran(tag) && !this.isOffIn(tag)(folder) && this.isComplete(checkerOf(tag))(folder);
  }

  /** Whether all findings in `file` are known. For a header, that takes every source file of `folder`. */
  settles(tag: string, file: string, folder: string): boolean {
    if (file.endsWith(".c") && ruleFor(this.exclude, file)) return true;
    return this.checked(tag, file) || (this.readBy(checkerOf(tag)).has(file) && this.checkedAllIn(tag, folder));
  }

  isStale(entry: StoredEntry, baseline: KnownFindings): boolean {
    if (baseline.isClaimed(entry) || !this.ran(entry.tag)) return false;
    if (gateOf(this.workspace).isForHiddenFinding(entry, baseline.folder)) return false;
    const file = baseline.pathOf(entry);
    if (this.settles(entry.tag, file, baseline.folder)) return true;
    // No run can ever settle a file that is gone, nor in practice a header of a folder that is built in part.
    const isAsked = this.requested.some((path) => isInside(path, file) || isInside(path, baseline.folder));
    const isSafe = this.of(entry.tag)?.failed.size === 0 && (!file.endsWith(".c") || !existsSync(file));
    return isAsked && isSafe && baseline.hasLeft(entry);
  }

  private of(tag: string): CheckerCoverage | undefined {
    const coverage = this.byChecker.get(checkerOf(tag));
    return coverage?.onlyTypes?.has(typeOf(tag)) === false ? undefined : coverage;
  }

  private filesWithout(tag: string): ReadonlySet<string> {
    return this.of(tag)?.offFor.get(typeOf(tag)) ?? new Set();
  }

  private readonly isOffIn = memoize((tag: string) =>
    memoize((folder: string) => [...this.filesWithout(tag)].some((file) => isInside(folder, file))),
  );

  private readonly readBy = memoize(
    (checker: string): ReadonlySet<string> =>
      new Set([...(this.byChecker.get(checker)?.read ?? [])].map((file) => canonicalFile(file))),
  );

  private readonly isComplete = memoize((checker: string) =>
    memoize((folder: string): boolean => {
      const coverage = this.byChecker.get(checker);
      for (const file of sourcesBelow(folder, /./)) {
        if (!this.isDue(`${checker}:`, file)) continue;
        if (!coverage?.finished.has(file) || coverage.failed.has(file)) return false;
      }
      return true;
    }),
  );
}

function typeOf(tag: string): string {
  return tag.slice(tag.indexOf(":") + 1);
}

function checkerOf(tag: string): string {
  return tag.slice(0, tag.indexOf(":"));
}
