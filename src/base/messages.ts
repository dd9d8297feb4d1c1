/** The driver's own lines on standard error. */
import type { Location, RunContext } from "../../checkers/checker.ts";
import type { Io } from "./io.ts";
import { displayPath } from "./paths.ts";
import { printable } from "./printable.ts";

export function say(io: Io, message: string): void {
  io.stderr.write(`runchecks: ${message.split("\n").map(printable).join("\n")}\n`);
}

export function sayAt(io: Io, origin: Location, severity: "error" | "warning", message: string): void {
  say(io, `${displayPath(origin.file, io.cwd)}:${origin.line}: ${severity}: ${message}`);
}

/** As a shell would take them. */
export function quoteCommand(words: readonly string[]): string {
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(" ");
}

export function commandShower(io: Io, verbose: boolean | undefined): RunContext["showCommand"] {
  return verbose ? (words) => say(io, `running ${quoteCommand(words)}`) : () => {};
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}
