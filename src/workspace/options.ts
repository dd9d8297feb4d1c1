export const USAGE = `runchecks [options] PATH...
runchecks review [options] [RANGE | PATCH... | MBOX | FOLDER | -]
runchecks [options] FILE.c -- COMPILER-FLAGS
make C=2 CHECK=runchecks CF="options"`;

export interface OptionSpec {
  /** `array` is a string option that may be repeated; `number` is above zero. */
  readonly type: "boolean" | "string" | "number" | "array";
  readonly describe: string;
  readonly alias?: string;
  readonly choices?: readonly string[];
}

/** One line for each option. The parser, the help, shell completion and the type `Options` all come from here. */
// biome-ignore format: a table
export const OPTIONS = {
  run: { type: "array", describe: "Checkers to run, or all; also written --run:a,b" },
  list: { type: "boolean", describe: "List every checker, its state and its types" },
  force: { type: "boolean", alias: "f", describe: "Check files that have no runchecks.cfg above them" },
  "ignore-configs": { type: "boolean", alias: "n", describe: "Ignore local configs, baselines and inline suppressions" },
  "warn-only": { type: "boolean", alias: "w", describe: "Report findings, run every checker, exit 0" },
  "fail-unclassified": { type: "boolean", alias: "t", describe: "As -w, but unclassified output fails" },
  "keep-going": { type: "boolean", alias: "k", describe: "Go on to the other checkers after one has findings" },
  headers: { type: "string", choices: ["own", "all"], describe: "Show warnings about your own headers, or all" },
  "compile-commands": { type: "array", alias: "p", describe: "Take flags and compilers from this compile_commands.json; repeatable" },
  kbuild: { type: "array", describe: "Take compiler flags from this prepared kernel build folder; repeatable" },
  root: { type: "string", describe: "The tree's root, when it cannot be found" },
  untrusted: { type: "boolean", describe: "Run no compiler, and refuse commands and arguments from configs" },
  jobs: { type: "number", alias: "j", describe: "Jobs at once (default: one per core)" },
  timeout: { type: "number", describe: "Seconds that a checker may take for one file (default: 300)" },
  cache: { type: "boolean", describe: "Reuse earlier work; --no-cache turns all reuse off" },
  index: { type: "boolean", describe: "Insist on an index of the tree, or --no-index to go without (default: if there is one)" },
  stats: { type: "boolean", describe: "Show hit rates and times" },
  shard: { type: "string", describe: "Check only part I of N, written I/N; `runchecks merge` joins the reports" },
  queue: { type: "string", describe: "Send the work to `runchecks worker` processes through this redis:// URL" },
  since: { type: "string", describe: "Report only findings that this git revision did not have" },
  base: { type: "string", describe: "With review: the revision that the patches apply to" },
  "trust-patches": { type: "boolean", describe: "With review: let mailed changes to makefiles, configs and scripts take effect" },
  unused: { type: "boolean", describe: "List suppressions and baseline entries that no longer match" },
  "fail-unused": { type: "boolean", describe: "As --unused, and exit 1 if there are any" },
  fix: { type: "boolean", describe: "Apply the safe fixes of all checkers, then report what is left" },
  diff: { type: "boolean", describe: "Print what --fix would change, and change nothing" },
  "unsafe-fixes": { type: "boolean", describe: "With --fix or --diff: also fixes that could change meaning or linkage" },
  prune: { type: "boolean", describe: "With baseline: only remove entries" },
  append: { type: "boolean", describe: "With baseline: only add entries" },
  format: { type: "array", describe: "NAME[:PATH], repeatable: text, pretty, json, sarif, gitlab, github, junit, html, mail" },
  summary: { type: "boolean", describe: "Count the findings by checker, type and folder" },
  color: { type: "boolean", describe: "Colour the output, or --no-color (default: on a terminal)" },
  verbose: { type: "boolean", alias: "v", describe: "Show the commands that are run" },
  debug: { type: "boolean", alias: "d", describe: "As -v, and show each file's root, configs and flags" },
  help: { type: "boolean", alias: "h", describe: "Show this help" },
  version: { type: "boolean", describe: "Show the version" },
} as const satisfies Record<string, OptionSpec>;

/** The one option whose name varies. */
export const FORWARD_OPTION = { spelling: "--to-NAME:x,y", describe: "Pass arguments to one checker" };

interface ValueOf {
  boolean: boolean;
  string: string;
  number: number;
  array: readonly string[];
}

/** An option that was not given is undefined. */
export type Options = { readonly [Name in keyof typeof OPTIONS]?: ValueOf[(typeof OPTIONS)[Name]["type"]] };
