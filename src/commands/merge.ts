import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { isFolder } from "../../checkers/support/files.ts";
import { exitStatus } from "../app/check.ts";
import { UserError } from "../base/errors.ts";
import { counted, say } from "../base/messages.ts";
import { displayPath, readText } from "../base/paths.ts";
import { printable } from "../base/printable.ts";
import { mergeDocuments } from "../report/merge.ts";
import { parseDocument } from "../report/parse-document.ts";
import { ReportWriter } from "../report/writer.ts";
import type { Action } from "./subcommands.ts";

/** A folder stands for the `.json` files below it. */
function reportsAt(path: string): string[] {
  if (!isFolder(path)) return [path];
  const names = readdirSync(path, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".json"));
  return names.sort().map((name) => join(path, name));
}

export const mergeCommand: Action = async ({ operands, options }, io) => {
  const writer = new ReportWriter(options, io);
  const paths = operands.flatMap((operand) => reportsAt(resolve(io.cwd, operand)));
  if (paths.length === 0) throw new UserError("merge needs the files that --format json wrote, or a folder of them");
  const parts = paths.map((path) => {
    const name = displayPath(path, io.cwd);
    return { name, document: parseDocument(readText(path, io.cwd), name) };
  });
  const document = mergeDocuments(parts);
  await writer.add(document.findings);
  await writer.finish(async () => document);

  const { findings, failures, totals } = document;
  for (const { checker, file, reason } of failures)
    say(io, printable(`error: ${checker} failed on ${file}: ${reason}`));
  const files = `${counted(totals.filesChecked, "file")} checked, ${totals.filesSkipped} skipped, ${totals.filesFailed} failed`;
  say(io, `${files}; ${counted(findings.length, "finding")} shown, ${totals.findingsSuppressed} suppressed`);
  return exitStatus(document, options);
};
