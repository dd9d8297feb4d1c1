import { dirname } from "node:path";
import { groupBy } from "../base/collections.ts";
import { printable } from "../base/printable.ts";
import { tagOf } from "../findings/step.ts";
import { fixableLine } from "./accounts.ts";
import type { ReportDocument, ReportedFinding } from "./document.ts";

const SEVERITIES = ["error", "warning", "note"] as const;

/** The findings counted by checker, type and folder, most frequent first. */
export function renderSummary({ findings }: ReportDocument): string {
  if (findings.length === 0) return "No findings.\n";
  const fixable = fixableLine(findings);
  return [
    table("checker", findings, (finding) => finding.checker),
    table("type", findings, tagOf),
    table("folder", findings, (finding) => dirname(finding.file)),
    ...(fixable === "" ? [] : [`${fixable}\n`]),
  ].join("\n");
}

function table(title: string, all: readonly ReportedFinding[], keyOf: (finding: ReportedFinding) => string): string {
  const rows = [...groupBy(all, keyOf)]
    .sort(([leftKey, left], [rightKey, right]) => right.length - left.length || (leftKey < rightKey ? -1 : 1))
    .map(([key, findings]) => {
      const counts = SEVERITIES.map((severity) => findings.filter((finding) => finding.severity === severity).length);
      return row([findings.length, ...counts], printable(key));
    });
  return row(["findings", "errors", "warnings", "notes"], title) + rows.join("");
}

function row(cells: readonly (string | number)[], name: string): string {
  return `${cells.map((cell) => String(cell).padStart(8)).join(" ")}  ${name}\n`;
}
