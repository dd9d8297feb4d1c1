/** A review for the console: a table of patch by checker, then what each patch brings. */
import { builtInCheckers } from "../../checkers/registry.ts";
import { distinct, groupBy } from "../base/collections.ts";
import type { Colors } from "../base/color.ts";
import { printable } from "../base/printable.ts";
import {
  mendingLine,
  type ReportDocument,
  type ReportedFinding,
  type ReportedPatch,
  type ShownFinding,
} from "./document.ts";

/** The heading and one row for each patch. A cell is `+NEW -FIXED`, or a dot where the checker had nothing to check. */
export function seriesTable(patches: readonly ReportedPatch[]): string[][] {
  const used = patches.flatMap(({ counts }) => Object.keys(counts));
  const checkers = distinct([...builtInCheckers.filter((name) => used.includes(name)), ...used]);
  const rows = patches.map(({ number, subject, counts }) => {
    const cells = checkers.map((name) => {
      const count = Object.hasOwn(counts, name) ? counts[name] : undefined;
      return count === undefined ? "." : `+${count.new} -${count.fixed}${count.failed > 0 ? " failed" : ""}`;
    });
    return [`${number}/${patches.length}`, ...cells, subject];
  });
  return [["patch", ...checkers, "subject"], ...rows];
}

function tableText(patches: readonly ReportedPatch[], colors: Colors): string {
  const table = seriesTable(patches).map((row) => row.map(printable));
  const last = table[0].length - 1;
  table[0][last] += " (+new -fixed)";
  const widths = table[0].map((_, column) => Math.max(...table.map((row) => row[column].length)));
  const painted = (cell: string): string =>
    cell.replace(/\+[1-9]\d*|failed/g, (bad) => colors.red(bad)).replace(/-[1-9]\d*/, (good) => colors.green(good));
  const lines = table.map((row, index) => {
    const cells = row.slice(0, last).map((cell, column) => cell.padStart(widths[column]));
    return index === 0 ? colors.bold([...cells, row[last]].join("  ")) : [...cells.map(painted), row[last]].join("  ");
  });
  return `${lines.join("\n")}\n`;
}

function moved(finding: ReportedFinding, pathOf: (file: string) => string): ShownFinding {
  const continuations = finding.continuations.map((line) =>
    line.location ? { ...line, location: { ...line.location, file: pathOf(line.location.file) } } : line,
  );
  const mending = mendingLine(finding).map((text) => ({ text: `    ${text}` }));
  return { ...finding, file: pathOf(finding.file), continuations: [...continuations, ...mending] };
}

export function renderSeries(
  { patches = [], findings }: ReportDocument,
  render: (finding: ShownFinding, colors: Colors) => string,
  colors: Colors,
  pathOf: (file: string) => string,
): string {
  if (patches.length === 0) return "";
  const byPatch = groupBy(findings, ({ patch }) => patch);
  const sections = patches.flatMap(({ number, subject, commit, notes }) => {
    const lines = [
      ...(byPatch.get(number) ?? []).map((finding) => render(moved(finding, pathOf), colors)),
      ...notes.map((note) => `runchecks: ${note.split("\n").map(printable).join("\n")}\n`),
    ];
    const heading = `[${number}/${patches.length}] ${printable(subject)}${commit ? ` (${commit.slice(0, 12)})` : ""}`;
    return lines.length === 0 ? [] : `${colors.bold(heading)}\n${lines.join("").trimEnd()}\n`;
  });
  return `${[tableText(patches, colors), ...sections].join("\n")}\n`;
}
