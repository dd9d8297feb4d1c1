import { appendFileSync, existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import yargs from "yargs";
import { formatTags } from "./format.ts";
import { findCases, runCase, type Verdict } from "./run-case.ts";

const OWN_CASES = fileURLToPath(new URL("../../checkers/sparse/validation", import.meta.url));

interface RunSettings {
  readonly only?: string[] | undefined;
  readonly quiet?: boolean | undefined;
  readonly known?: boolean | undefined;
  readonly expectedFailures?: string | undefined;
  readonly update?: boolean | undefined;
}

/** The folder that a case runs in: the nearest at or above it that is the top of a suite, else the current one. */
function suiteFolderOf(path: string): string {
  const start = statSync(path).isDirectory() ? path : dirname(path);
  for (let folder = start; folder !== dirname(folder); folder = dirname(folder)) {
    if (folder === OWN_CASES || existsSync(join(folder, "empty-file"))) return folder;
  }
  return start === path || !path.startsWith(process.cwd() + sep) ? start : process.cwd();
}

async function runAll(paths: readonly string[], settings: RunSettings): Promise<Map<string, Verdict>> {
  const verdicts = new Map<string, Verdict>();
  const filters = settings.only?.map((pattern) => new RegExp(pattern));
  for (const path of paths.map((given) => resolve(given))) {
    const folder = suiteFolderOf(path);
    const files = statSync(path).isDirectory() ? findCases(path).map((file) => join(path, file)) : [path];
    for (const file of files.map((absolute) => relative(folder, absolute))) {
      if (filters?.some((filter) => filter.test(file)) === false) continue;
      const verdict = await runCase(folder, file);
      if (verdict !== undefined) verdicts.set(verdicts.has(file) ? join(folder, file) : file, verdict);
    }
  }
  return verdicts;
}

/** Each line names a case, and may give a reason after `#`. */
function readList(path: string | undefined): Map<string, string> {
  const lines = path !== undefined && existsSync(path) ? readFileSync(path, "utf8").split("\n") : [];
  return new Map(
    lines.map((line): [string, string] => [line.replace(/#.*/, "").trim(), line]).filter(([file]) => file !== ""),
  );
}

async function runSuite(paths: readonly string[], settings: RunSettings): Promise<boolean> {
  const verdicts = await runAll(paths.length === 0 ? [OWN_CASES] : paths, settings);
  const listed = readList(settings.expectedFailures);
  const failed: string[] = [];
  let regressions = 0;
  for (const [file, { testCase, problems, skipReason }] of verdicts) {
    if (skipReason !== undefined) console.log(`skipped  ${file}: ${skipReason}`);
    if (problems.length === 0) {
      if (listed.has(file)) console.log(`passes   ${file}: take it off the list of expected failures`);
      continue;
    }
    failed.push(file);
    const isExpected = settings.expectedFailures === undefined ? testCase.isKnownToFail : listed.has(file);
    if (!isExpected) regressions++;
    if (isExpected && !settings.known) continue;
    console.log(`${isExpected ? "known " : "FAILED"}   ${file}: ${testCase.name}`);
    if (!settings.quiet) console.log(`$ ${testCase.command.join(" ")}\n${problems.join("\n")}`);
  }
  console.log(summary([...verdicts.values()]));
  if (settings.update && settings.expectedFailures !== undefined) {
    writeFileSync(settings.expectedFailures, failed.map((file) => `${listed.get(file) ?? file}\n`).join(""));
    return true;
  }
  return regressions === 0 && verdicts.size > 0;
}

function summary(verdicts: readonly Verdict[]): string {
  const groupOf = ({ testCase }: Verdict): string =>
    testCase.command[0] + (testCase.isKnownToFail ? ", marked known-to-fail" : "");
  const run = verdicts.filter((verdict) => verdict.skipReason === undefined);
  const lines = [...new Set(run.map(groupOf))].sort().map((group) => {
    const members = run.filter((verdict) => groupOf(verdict) === group);
    return `${group}: ${members.filter(({ problems }) => problems.length === 0).length} of ${members.length} passed`;
  });
  if (run.length < verdicts.length) lines.push(`${verdicts.length - run.length} skipped`);
  return verdicts.length === 0 ? "no cases found" : lines.join("\n");
}

async function runSingle(given: string): Promise<boolean> {
  const [entry] = await runAll([given], {});
  if (entry === undefined) throw new Error(`${given} has no check-name`);
  const [file, { testCase, problems, skipReason }] = entry;
  console.log([`TEST ${testCase.name} (${file})`, ...problems].join("\n"));
  if (skipReason !== undefined) console.log(`${file} skipped: ${skipReason}`);
  else if (problems.length === 0) console.log(`${file} passed !`);
  else console.log(`${file} failed${testCase.isKnownToFail ? ", as it is known to" : " !"}`);
  return problems.length === 0 || testCase.isKnownToFail;
}

// A reader such as `head` may go away; the run goes on for its status and for --update.
process.stdout.on("error", () => {});

await yargs(process.argv.slice(2))
  .scriptName("test-suite")
  .command(
    "$0 [paths..]",
    "Run the cases in some files or folders; by default, the project's own",
    (command) =>
      command.positional("paths", { type: "string", array: true }).options({
        only: { type: "string", array: true, nargs: 1, describe: "Run the cases whose path matches this expression" },
        quiet: { alias: "q", type: "boolean", describe: "Name failures without their differences" },
        known: { type: "boolean", describe: "Show the expected failures too" },
        "expected-failures": { type: "string", describe: "A list of the only cases that may fail" },
        update: { type: "boolean", implies: "expected-failures", describe: "Write that list anew" },
      }),
    async (parsed) => {
      process.exitCode = (await runSuite(parsed.paths ?? [], parsed)) ? 0 : 1;
    },
  )
  .command(
    "single <file>",
    "Run one case",
    (command) => command.positional("file", { type: "string", demandOption: true }),
    async ({ file }) => {
      process.exitCode = (await runSingle(file)) ? 0 : 1;
    },
  )
  .command(
    "format <file> [name] [command]",
    "Print the tags that make a file a case with today's results",
    (command) =>
      command
        .positional("file", { type: "string", demandOption: true })
        .positional("name", { type: "string" })
        .positional("command", { type: "string" })
        .options({
          a: { type: "boolean", default: false, describe: "Append them to the file" },
          l: { type: "boolean", default: false, describe: "Make it a case for test-linearize" },
          f: { type: "boolean", default: false, describe: "Mark it as known to fail" },
        }),
    async ({ file, name, command, a: append, l: linearize, f: knownToFail }) => {
      const path = resolve(file);
      const folder = suiteFolderOf(path);
      const tags = await formatTags({ file: relative(folder, path), folder, name, command, linearize, knownToFail });
      if (append) appendFileSync(path, tags);
      else process.stdout.write(tags);
    },
  )
  .strict()
  .version(false)
  .fail((message, error) => {
    console.error(`test-suite: ${message ?? error.message}`);
    process.exit(2);
  })
  .parseAsync();
