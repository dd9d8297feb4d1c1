/** Checks many files with many rules, starting each rule once for all the files that it can match. */

import { existsSync, readFileSync } from "node:fs";
import pLimit from "p-limit";
import type { Finding, Inputs, Job, Outcome, RunContext } from "../checker.ts";
import { describeError, whyUnreadable } from "../support/files.ts";
import { decodeText } from "../support/text.ts";
import { chosenSeconds } from "../support/time-limit.ts";
import { describeExit } from "../support/tool.ts";
import { BatchFolder } from "./batch-folder.ts";
import { withFixes } from "./fixes.ts";
import { headerInputs, includeArguments, includePathsOf } from "./includes.ts";
import { parseFailures, parseOutput } from "./output.ts";
import { meets, mentions, wordsOf } from "./query.ts";
import { isAtLeast, type Rule } from "./rules.ts";
import { configPaths, modesOf, readConfigOptions, type Settings } from "./settings.ts";
import { Spatch } from "./spatch.ts";

/** For each rule and file, as in the kernel's `.cocciconfig`. */
const DEFAULT_SECONDS = 200;
const SECONDS_TO_START = 15;
const HEADER_OPTION = /^--?(?:no|local|all|recursive)[-_]includes$/;

/** One file, and what the rules have said of it so far. */
interface Subject {
  readonly file: string;
  /** As spatch knows it. */
  readonly name: string;
  readonly words: ReadonlySet<string>;
  readonly includeArguments: readonly string[];
  readonly inputs: Inputs;
  readonly findings: Finding[];
  readonly failures: string[];
  readonly remarks: string[];
}

/** One rule in one mode. */
interface Pass {
  readonly rule: Rule;
  readonly mode: string;
  readonly flags: readonly string[];
  readonly readsHeaders: boolean;
}

/** The jobs must agree in their tree, their arguments and the options of their `.cocciconfig` files. */
export async function checkBatch(
  jobs: readonly Job[],
  rules: readonly Rule[],
  settings: Settings,
  context: RunContext,
): Promise<Outcome[]> {
  const folder = new BatchFolder(context.environment);
  try {
    return await new Batch(jobs, settings, folder, context).check(rules);
  } finally {
    folder.remove();
  }
}

class Batch {
  private readonly root: string;
  private readonly spatch: Spatch;
  private readonly limit: ReturnType<typeof pLimit>;
  private readonly configOptions: readonly string[];
  private readonly withoutMode = new Map<Rule, string>();
  private readonly tooNew = new Map<Rule, string>();

  constructor(
    private readonly jobs: readonly Job[],
    private readonly settings: Settings,
    private readonly folder: BatchFolder,
    private readonly context: RunContext,
  ) {
    const [{ tree, unit }] = jobs;
    this.root = tree.root;
    this.spatch = new Spatch(settings, tree.root, folder.path, context);
    this.limit = pLimit(settings.processes);
    this.configOptions = readConfigOptions(configPaths(unit.file, tree, context.environment));
  }

  async check(rules: readonly Rule[]): Promise<Outcome[]> {
    const prepared = this.jobs.map((job) => whyUnreadable(job.unit.file) ?? this.subjectOf(job));
    const subjects = prepared.filter((subject) => typeof subject !== "string");
    const passes = (await Promise.all(rules.map((rule) => this.passesOf(rule)))).flat();
    await Promise.all(passes.map((pass) => this.apply(pass, subjects)));
    await Promise.all(passes.map((pass) => this.addFixes(pass, subjects)));

    const { debugFile, mode, rulesChosen } = this.settings;
    const isCached =
      debugFile === undefined &&
      !passes.some(({ rule, flags }) => rule.readsOtherFiles || flags.some(hasUnknownEffects));
    const ran = mode === "report" ? passes.map(({ rule }) => rule.type) : [];
    const isPartial = rulesChosen || ran.length < rules.length;
    const skipped = rules.flatMap((rule) => this.withoutMode.get(rule) ?? []);
    const gaps = rules.flatMap((rule) => this.tooNew.get(rule) ?? []);
    return prepared.map((subject) => {
      if (typeof subject === "string") return { findings: [], failure: subject };
      return {
        findings: subject.findings.sort(byRuleAndPlace),
        remarks: [...skipped, ...subject.remarks],
        ...(gaps.length > 0 && { gaps }),
        ...(isPartial && { onlyTypes: ran }),
        ...(subject.failures.length > 0 && { failure: subject.failures.sort().join("\n    ") }),
        ...(subject.failures.length === 0 && isCached && { inputs: subject.inputs }),
      };
    });
  }

  private subjectOf(job: Job): Subject {
    const { file } = job.unit;
    const source = decodeText(readFileSync(file));
    const paths = includePathsOf(job);
    const headers = headerInputs(file, source, paths);
    const configs = configPaths(file, job.tree, this.context.environment);
    return {
      file,
      name: this.folder.nameFor(file, this.root),
      words: wordsOf(source),
      includeArguments: includeArguments(paths),
      inputs: {
        read: [file, ...headers.read, ...configs.filter((path) => existsSync(path))],
        missing: [...headers.missing, ...configs.filter((path) => !existsSync(path))],
      },
      findings: [],
      failures: [],
      remarks: [],
    };
  }

  private async passesOf(rule: Rule): Promise<Pass[]> {
    const modes = modesOf(rule, this.settings);
    const version = rule.requires === undefined ? undefined : await this.spatch.versionNumber();
    if (rule.requires !== undefined && version !== undefined && !isAtLeast(version, rule.requires)) {
      this.tooNew.set(rule, `skipped ${rule.type}, which needs spatch ${rule.requires}, not ${version}`);
      return [];
    }
    if (modes.length === 0) this.withoutMode.set(rule, `skipped ${rule.type}, which has no ${this.settings.mode} mode`);
    return modes.map((mode) => this.passOf(rule, mode));
  }

  private passOf(rule: Rule, mode: string): Pass {
    const seconds = chosenSeconds(this.context.environment);
    const own = [...this.jobs[0].arguments, ...this.settings.flags];
    // Where options disagree, spatch takes the last.
    const flags = [
      ...["-D", mode, "--timeout", String(DEFAULT_SECONDS)],
      own.some((flag) => /^--(?:profile|show-trying)/.test(flag)) ? "--quiet" : "--very-quiet",
      ...(mode === "report" || mode === "org" ? ["--no-show-diff"] : []),
      ...this.configOptions,
      ...rule.options,
      ...(seconds === undefined ? [] : ["--timeout", String(Math.ceil(seconds))]),
      ...own,
    ];
    return { rule, mode, flags, readsHeaders: !flags.findLast((flag) => HEADER_OPTION.test(flag))?.includes("no") };
  }

  /** A report has no patch, so the rule runs once more on the few files where it found something. It may fail there. */
  private async addFixes({ rule, mode, flags }: Pass, subjects: readonly Subject[]): Promise<void> {
    const isPatch = mode === "patch";
    const canPatch = mode === "report" && rule.modes.has("patch") && !flags.some(writesFiles);
    if (!isPatch && !(canPatch && this.jobs[0].wantsFixes)) return;
    const isOfRule = ({ type, verbatim }: Finding): boolean => type === rule.type && verbatim === undefined;
    const found = subjects.filter(({ findings }) => findings.some(isOfRule));
    const patched = isPatch ? found : found.map((subject) => ({ ...subject, findings: [], failures: [], remarks: [] }));
    if (!isPatch && found.length > 0) await this.apply(this.passOf(rule, "patch"), patched);
    for (const [index, { findings }] of found.entries()) {
      if (patched[index].failures.length > 0) continue;
      const hunks = patched[index].findings.filter(isOfRule);
      const fixed = withFixes(findings.filter(isOfRule), hunks, rule, isPatch);
      findings.splice(0, findings.length, ...findings.filter((finding) => !isOfRule(finding)), ...fixed);
    }
  }

  private async apply(pass: Pass, subjects: readonly Subject[]): Promise<void> {
    const { rule, flags, readsHeaders } = pass;
    try {
      const parsed = await this.limit(() => this.spatch.queryOf(rule, flags));
      if ("failure" in parsed) {
        fail(subjects, rule, parsed.failure);
        return;
      }
      const triesAll = flags.includes("--disable-worth-trying-opt") || this.settings.debugFile !== undefined;
      const groups = new Map<string, Subject[]>();
      for (const [index, subject] of subjects.entries()) {
        if (!triesAll && !(readsHeaders ? mentions : meets)(parsed.query, subject.words)) continue;
        const key = rule.keepsState ? String(index) : readsHeaders ? subject.includeArguments.join("\0") : "";
        groups.set(key, [...(groups.get(key) ?? []), subject]);
      }
      const shares = [...groups.values()].flatMap(withoutRepeatedFiles);
      await Promise.all(shares.map((group) => this.run(pass, group)));
    } catch (error) {
      fail(subjects, rule, describeError(error));
    }
  }

  private async run(pass: Pass, group: readonly Subject[]): Promise<void> {
    const { rule, mode, flags } = pass;
    const names = group.map(({ name }) => name);
    const words = [
      ...["--cocci-file", rule.file, "--file-groups", this.folder.writeGroups(names)],
      ...(pass.readsHeaders ? group[0].includeArguments : []),
      ...flags,
      // With the kernel's --use-gitgrep, spatch would search the whole repository once for each file.
      "--no-scanner",
    ];
    // spatch times each file itself, but cannot interrupt a script.
    const secondsEach = Number(flags[flags.lastIndexOf("--timeout") + 1]) || Number.POSITIVE_INFINITY;
    const result = await this.limit(() => this.spatch.run(words, SECONDS_TO_START + secondsEach * group.length));
    const { findings, rest } = parseOutput(result.stdout, rule, mode, (name) => this.folder.fileNamed(name, this.root));

    // The output does not say which file led to a finding in a header, so those that may have are run alone.
    const inHeaders = findings.filter(({ file }) => !group.some((subject) => subject.file === file));
    const readers = group.filter(({ inputs }) => findings.some(({ file }) => inputs.read.indexOf(file) > 0));
    const unclear = inHeaders.some(({ file }) => !readers.some(({ inputs }) => inputs.read.includes(file)));
    const again = group.length === 1 ? [] : unclear ? group : pass.readsHeaders ? readers : [];
    const failures = parseFailures(result.stderr, names);
    for (const subject of group.filter((each) => !again.includes(each))) {
      for (const finding of findings) {
        if (group.length === 1 || finding.file === subject.file) subject.findings.push(finding);
      }
      const failure = result.failure ?? (result.status === 0 ? failures.get(subject.name) : describeExit(result));
      if (failure !== undefined) fail([subject], rule, failure);
    }
    for (const line of rest) group[0].remarks.push(`${rule.type}: ${line}`);
    await Promise.all(again.map((subject) => this.run(pass, [subject])));
  }
}

function fail(subjects: readonly Subject[], rule: Rule, reason: string): void {
  for (const { failures } of subjects) failures.push(`rule ${rule.type} ${reason}`);
}

/** A compile database may name a file twice, and the findings of the two could not be told apart in one output. */
function withoutRepeatedFiles(group: readonly Subject[]): Subject[][] {
  const firsts = group.filter((subject) => group.find(({ file }) => file === subject.file) === subject);
  return [firsts, ...group.filter((subject) => !firsts.includes(subject)).map((subject) => [subject])];
}

function writesFiles(flag: string): boolean {
  return /^--?(?:in.place|out.place|o$)/.test(flag);
}

/** Options that make spatch write files, or read some that we do not keep track of. */
function hasUnknownEffects(flag: string): boolean {
  return writesFiles(flag) || /^--?(?:recursive.includes|(?:iso|macro).file|relax.include.path|include$|I)/.test(flag);
}

/** Rules end in any order, so the findings are put into one. */
function byRuleAndPlace(left: Finding, right: Finding): number {
  const text = (finding: Finding): string => `${finding.type}\0${Number("verbatim" in finding)}\0${finding.file}`;
  if (text(left) !== text(right)) return text(left) < text(right) ? -1 : 1;
  return left.line - right.line || (left.column ?? 0) - (right.column ?? 0);
}
