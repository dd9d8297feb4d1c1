import { join, relative } from "node:path";
import { isInside } from "../../checkers/support/files.ts";
import { SourceView } from "../../checkers/support/source-view.ts";
import { groupBy } from "../base/collections.ts";
import { ExitStatus, UserError } from "../base/errors.ts";
import { counted, say } from "../base/messages.ts";
import { displayPath } from "../base/paths.ts";
import { printable } from "../base/printable.ts";
import { writeWhole } from "../base/write-whole.ts";
import { CONFIG_NAME, configIn } from "../config/cascade.ts";
import { quoteWord } from "../config/cfg-format.ts";
import { findingKey } from "../findings/step.ts";
import { requestedPaths } from "../workspace/named-paths.ts";
import type { Action } from "../workspace/request.ts";
import { configHeading, type Survey, survey } from "./survey.ts";

type Found = Survey["found"];

const WIDTH = 100;
const ADVICE = `
# Each \`except\` lets a type through in files that had it when \`runchecks init\` ran, new cases too.
# Take a file off a line once it is fixed: \`runchecks --unused .\` tells which.
`;

function sortedGroups(found: Found, key: "checker" | "type"): [string, Found][] {
  return [...groupBy(found, ({ finding }) => finding[key])].sort(([left], [right]) => (left < right ? -1 : 1));
}

function countDistinct(found: Found): number {
  return new Set(found.map(({ finding }) => findingKey(finding))).size;
}

/** A finding in a header outside the folder is excepted by the file that met it. */
function exceptLines(type: string, found: Found, folder: string): string[] {
  const files = found.map(({ finding, task }) => (isInside(folder, finding.file) ? finding.file : task.job.unit.file));
  const start = `except ${type}`;
  const lines: string[] = [];
  for (const file of [...new Set(files)].sort()) {
    // A line cannot hold a line break, but a glob can stand for one.
    const word = quoteWord(relative(folder, file).replace(/[\r\n]/g, "?"));
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < WIDTH) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(`${start} ${word}`);
  }
  return lines;
}

function sectionOf(checker: string, found: Found, folder: string): string {
  const paragraphs = sortedGroups(found, "type").map(([type, ofType]) => {
    const count = countDistinct(ofType);
    const comment = printable(
      `# ${counted(count, "finding")}${count > 1 ? ", such as" : ""}: ${ofType[0].finding.message}`,
    );
    const shortened = comment.length > WIDTH ? `${comment.slice(0, WIDTH - 3)}...` : comment;
    return [shortened, ...exceptLines(type, ofType, folder)].join("\n");
  });
  return `\nchecker ${checker}\n\n${paragraphs.join("\n\n")}\n`;
}

export const initCommand: Action = async (request, io) => {
  if (request.operands.length > 1) throw new UserError("init takes one folder");
  const [operand = "."] = request.operands;
  const [{ path: folder, isFolder }] = requestedPaths({ ...request, operands: [operand] }, io.cwd);
  if (!isFolder) throw new UserError(`init takes a folder, and ${operand} is a file`);
  const existing = configIn(folder, io.cwd, new SourceView());
  if (existing !== undefined) {
    throw new UserError(`${displayPath(existing, io.cwd)} exists; remove it first, or use 'runchecks baseline'`);
  }
  const { plan, found } = await survey({ ...request, operands: [operand] }, io, { folder, newConfigsIn: [folder] });

  const { checkers } = await plan.workspace.rulesFor(folder);
  const groups = sortedGroups(found, "checker");
  const stranger = groups.find(([checker]) => !checkers.has(checker))?.[0];
  if (stranger !== undefined) {
    throw new UserError(`${stranger} has findings but is defined only further down; use 'runchecks baseline'`);
  }
  const sections = groups.map(([checker, ofChecker]) => sectionOf(checker, ofChecker, folder));
  const path = join(folder, CONFIG_NAME);
  await writeWhole(path, configHeading(request) + (found.length > 0 ? ADVICE : "") + sections.join(""), io.cwd);
  const files = new Set(plan.tasks.map(({ job }) => job.unit.file)).size;
  const excepted = `${counted(countDistinct(found), "finding")} in ${counted(files, "file")}`;
  say(io, `wrote ${displayPath(path, io.cwd)}, which lets today's ${excepted} pass`);
  return ExitStatus.clean;
};
