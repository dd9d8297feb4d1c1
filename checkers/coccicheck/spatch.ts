/** Starting spatch, and what is remembered so as to start it less often. */
import { appendFileSync } from "node:fs";
import { delimiter, dirname } from "node:path";
import type { RunContext } from "../checker.ts";
import { findProgram, statusOf } from "../support/files.ts";
import { describeExit, runTool, type ToolResult } from "../support/tool.ts";
import { extractQuery, parseQuery, type Query } from "./query.ts";
import type { Rule } from "./rules.ts";
import type { Settings } from "./settings.ts";

const LARGEST_SHIM = 4096;

type ParsedRule = { readonly query: Query } | { readonly failure: string };

/** The batches of one run, which share its signal, parse each rule once between them. */
const queriesOfRuns = new WeakMap<AbortSignal, Map<string, Promise<ParsedRule>>>();

export class Spatch {
  private version: Promise<string | undefined> | undefined;
  private searchPath: Promise<string | undefined> | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly cwd: string,
    private readonly temporaryFolder: string,
    private readonly context: RunContext,
  ) {}

  /** Standard output has one character for each byte. */
  async run(words: readonly string[], seconds: number): Promise<ToolResult> {
    this.searchPath ??= this.pathWithoutShim();
    const { spatch, debugFile } = this.settings;
    const result = await this.start([spatch, ...words], { seconds, searchPath: await this.searchPath });
    if (debugFile !== undefined) appendFileSync(debugFile, `${[spatch, ...words].join(" ")}\n${result.stderr}`);
    return result;
  }

  versionNumber(): Promise<string | undefined> {
    this.version ??= this.start([this.settings.spatch, "--version"]).then(
      ({ stdout }) => /version (\d[\d.]*)/.exec(stdout)?.[1],
    );
    return this.version;
  }

  /** The words that `rule` needs. They hold for the same rule, flags and program. */
  queryOf(rule: Rule, flags: readonly string[]): Promise<ParsedRule> {
    const { signal, environment } = this.context;
    const program = statusOf(findProgram(this.settings.spatch, environment.PATH) ?? this.settings.spatch);
    const key = JSON.stringify(["words of a rule", rule.text, flags, program?.size, program?.mtimeMs]);
    const ofRun = queriesOfRuns.get(signal) ?? new Map<string, Promise<ParsedRule>>();
    const query = ofRun.get(rule.file + key) ?? this.parse(rule, flags, key);
    queriesOfRuns.set(signal, ofRun.set(rule.file + key, query));
    return query;
  }

  private async parse(rule: Rule, flags: readonly string[], key: string): Promise<ParsedRule> {
    const notes = rule.readsOtherFiles ? undefined : this.context.notes;
    const noted = notes?.read(key);
    if (noted !== undefined) return { query: parseQuery(noted) };
    const words = [this.settings.spatch, ...flags, "--very-quiet", "--use-glimpse", "--parse-cocci", rule.file];
    const result = await this.start(words);
    if (result.status !== 0) return { failure: result.failure ?? describeExit(result) };
    const text = extractQuery(result.stdout);
    notes?.write(key, text);
    return { query: parseQuery(text) };
  }

  /** spatch starts python3 several times over. Through a version manager's shim, that triples the cost of a rule. */
  private async pathWithoutShim(): Promise<string | undefined> {
    const { PATH } = this.context.environment;
    const python = findProgram("python3", PATH);
    if (python === undefined || (statusOf(python)?.size ?? 0) > LARGEST_SHIM) return PATH;
    const { stdout, status } = await this.start([python, "-c", "import sys; print(sys.executable)"]);
    return status === 0 && stdout.startsWith("/") ? `${dirname(stdout.trim())}${delimiter}${PATH}` : PATH;
  }

  private start(words: readonly string[], limits: { seconds?: number; searchPath?: string } = {}): Promise<ToolResult> {
    const { PATH, HOME = this.temporaryFolder } = this.context.environment;
    const environment = {
      PATH: limits.searchPath ?? PATH,
      HOME,
      TMPDIR: this.temporaryFolder,
      PYTHONIOENCODING: "utf-8:surrogateescape",
    };
    // Only the runs of rules are of interest under -v.
    const context = limits.seconds === undefined ? { ...this.context, showCommand: () => {} } : this.context;
    return runTool(words, { cwd: this.cwd, environment, seconds: limits.seconds, keepBytes: true }, context);
  }
}
