import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { isFolder } from "../../checkers/support/files.ts";
import { exitStatus } from "../app/run.ts";
import { UserError } from "../base/errors.ts";
import { say } from "../base/messages.ts";
import { displayPath, readText } from "../base/paths.ts";
import { printable } from "../base/printable.ts";
import { failureLine, gapLine, skipLines, totalsLine } from "../report/accounts.ts";
import { splitFormat } from "../report/formats.ts";
import { mergeDocuments, type Part } from "../report/merge.ts";
import { parseDocument } from "../report/parse-document.ts";
import { ReportWriter } from "../report/writer.ts";
import type { Action } from "../workspace/request.ts";

/** A folder stands for the `.json` files below it. */
function reportsAt(path: string): string[] {
  if (!isFolder(path)) return [path];
  const names = readdirSync(path, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".json"));
  return names.sort().map((name) => join(path, name));
}

function readParts(paths: readonly string[], cwd: string): Part[] {
  if (paths.length === 0) throw new UserError("merge needs the files that --format json wrote, or a folder of them");
  return paths.map((path) => {
    const name = displayPath(path, cwd);
    return { name, document: parseDocument(readText(path, cwd), name) };
  });
}

export const mergeCommand: Action = async ({ operands, options }, io) => {
  const writer = new ReportWriter(options, io, true);
  const paths = operands.flatMap((operand) => reportsAt(resolve(io.cwd, operand)));
  const document = mergeDocuments(readParts(paths, io.cwd));
  if (document.patches === undefined && options.format?.some((word) => splitFormat(word).name === "mail"))
    throw new UserError("--format mail needs the report of a review");
  await (document.patches ? writer.addSeries(document, (file) => file) : writer.add(document.findings));
  await writer.finish(async () => document);
  const lines = [
    ...document.failures.map(failureLine),
    ...document.partlyChecked.map(gapLine),
    ...skipLines(document.skipped),
  ];
  for (const line of [...lines, totalsLine(document, document.findings.length)]) say(io, printable(line));
  return exitStatus(document, options);
};
