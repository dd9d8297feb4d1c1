/** Writes the manual pages into dist/, from the tables that `--help` is made of. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { helpText } from "../checkers/sparse/command/help.ts";
import { packageRoot, packageVersion } from "../checkers/support/package.ts";
import { SUBCOMMANDS } from "../src/commands/subcommands.ts";
import { DIRECTIVES } from "../src/config/directives.ts";
import { FORWARD_OPTION, OPTIONS, type OptionSpec, USAGE } from "../src/workspace/options.ts";

type Entries = readonly (readonly [term: string, meaning: string])[];

function roff(text: string): string {
  return text.replaceAll("\\", "\\e").replaceAll("-", "\\-").replace(/^[.']/gm, "\\&$&");
}

function verbatim(text: string): string {
  return `.nf\n${roff(text.trimEnd())}\n.fi`;
}

function list(entries: Entries): string {
  return entries.map(([term, meaning]) => `.TP\n\\fB${roff(term)}\\fR\n${roff(meaning)}`).join("\n");
}

function optionTerm(name: string, { type, alias, choices }: OptionSpec): string {
  const value = type === "boolean" ? "" : ` ${choices?.join("|") ?? (type === "number" ? "N" : "VALUE")}`;
  return `${alias === undefined ? "" : `-${alias}, `}--${name}${value}`;
}

function writePage(name: string, summary: string, sections: Readonly<Record<string, string>>): void {
  const body = Object.entries({ NAME: roff(`${name} - ${summary}`), ...sections }).map(
    ([title, text]) => `.SH ${title}\n${text}\n`,
  );
  const header = `.TH ${roff(name.toUpperCase())} 1 "" "runchecks ${packageVersion()}"\n`;
  writeFileSync(join(packageRoot, "dist", `${name}.1`), header + body.join(""));
}

writePage("runchecks", "check C files with sparse, checkpatch, kernel-doc and Coccinelle", {
  SYNOPSIS: verbatim(USAGE),
  DESCRIPTION: roff(
    "runchecks collects the rules of every runchecks.cfg from the tree's root down to a file, runs the checkers that " +
      "they name, and prints each finding that is not suppressed on standard error, as\n" +
      "FILE:LINE:COLUMN: CHECKER:TYPE: SEVERITY: message.",
  ),
  COMMANDS: list(
    Object.entries(SUBCOMMANDS).map(([name, { operands, describe }]) => [`${name} ${operands}`, describe]),
  ),
  OPTIONS: list([
    ...Object.entries<OptionSpec>(OPTIONS).map(([name, spec]) => [optionTerm(name, spec), spec.describe] as const),
    [FORWARD_OPTION.spelling, FORWARD_OPTION.describe],
  ]),
  CONFIGURATION: list(DIRECTIVES.map(({ usage, describe }) => [usage, describe])),
  ENVIRONMENT: list([
    ["RUNCHECKS_CACHE_DIR", "The folder of all that is kept between runs. Deleting it is always safe."],
    ["RUNCHECKS_SERVER", "0 turns the resident server off."],
    ["CC", "Outside a kernel, the compiler to follow for a file without a compile command."],
    ["CHECKPATCH", "The checkpatch.pl for a tree that has none."],
    ["KERNELDOC", "The kernel-doc to use in place of the tree's."],
    ["NO_COLOR", "Turns colour off."],
  ]),
  "EXIT STATUS": list([
    ["0", "Nothing to report, or -w."],
    ["1", "Findings."],
    ["2", "Bad usage or config, or a checker that crashed, timed out or could not read its input."],
    ["130", "Interrupted."],
  ]),
  "SEE ALSO": roff("runchecks-sparse(1), and the package's Documentation folder."),
});

writePage("runchecks-sparse", "the semantic checker of runchecks, called as sparse is", {
  DESCRIPTION: verbatim(helpText()),
  "SEE ALSO": roff("runchecks(1), sparse(1)"),
});
