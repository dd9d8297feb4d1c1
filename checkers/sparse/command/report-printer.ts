import type { Report, ReportLine } from "../engine/report.ts";
import type { CommandLine } from "../options/command-line.ts";
import { BUILTIN_FILE } from "../preprocess/source-file.ts";

/** The list of including files is cut where it would grow longer than this. */
const MOST_CHAIN_CHARACTERS = 172;

/** Writes reports as sparse does. Its limits on their number hold for a whole command. */
export class ReportPrinter {
  private errors = 0;
  private warnings = 0;
  private lastIncluded = "";
  private readonly prefix: string;

  constructor(private readonly command: CommandLine) {
    this.prefix = command.diagnosticPrefix === "" ? "" : `${command.diagnosticPrefix}: `;
  }

  get hasErrors(): boolean {
    return this.errors > 0;
  }

  print(report: Report): string {
    const { mostErrors, mostWarnings } = this.command;
    if (report.severity === "error" && this.errors++ > mostErrors) {
      return this.errors === mostErrors + 2 ? this.line(report, "error: too many errors") : "";
    }
    if (report.severity === "warning" && ++this.warnings >= mostWarnings) {
      return this.warnings === mostWarnings ? this.line(report, "warning: too many warnings") : "";
    }
    const first = this.line(report, report.severity === "info" ? report.text : `${report.severity}: ${report.text}`);
    return first + report.notes.map((note) => this.line(note, note.text)).join("");
  }

  private line({ place, includers }: ReportLine, text: string): string {
    let context = "";
    if (place.file !== this.lastIncluded && (includers.length > 0 || place.file === BUILTIN_FILE)) {
      context = inclusionNote(includers);
      this.lastIncluded = place.file;
    }
    return `${context}${place.file}:${place.line}:${place.column}: ${this.prefix}${text}\n`;
  }
}

function inclusionNote(includers: readonly string[]): string {
  const chain = includers.map((name) => name.replace(/^\.\//, ""));
  const isForced = (includers.at(-1) ?? BUILTIN_FILE) === BUILTIN_FILE;
  if (!isForced) chain.pop();
  let shown = chain.length;
  while (shown > 0 && chain.slice(0, shown).join(", ").length > MOST_CHAIN_CHARACTERS) shown--;
  const names = shown < chain.length ? [...chain.slice(0, shown), "..."] : chain;
  const through = names.length === 0 ? "" : ` (through ${names.join(", ")})`;
  return `${isForced ? "command-line" : includers.at(-1)}: note: in included file${through}:\n`;
}
