/** `runchecks-sparse`: the engine with sparse's arguments, output and exit status. */
import { existsSync, writeFileSync } from "node:fs";
import { version } from "../../../package.json";
import { sharedEngine, type UnitResult } from "../engine/engine.ts";
import type * as Compiler from "../llvm/compiler.ts";
import { type CommandLine, parseCommandLine } from "../options/command-line.ts";
import { UsageError } from "../options/options.ts";
import { absolutePath } from "../preprocess/file-cache.ts";
import { helpText } from "./help.ts";
import { ReportPrinter } from "./report-printer.ts";

interface Output {
  readonly write: (data: string | Uint8Array) => void;
}

/** All that the command knows of its process; the resident server runs it for others. */
export interface CommandIo {
  readonly cwd: string;
  readonly readStdin: () => Promise<Uint8Array>;
  readonly stdout: Output;
  readonly stderr: Output;
  readonly signal: AbortSignal;
}

const enum Status {
  /** Also after diagnostics, unless `-Wsparse-error` is given. */
  Done = 0,
  Failed = 1,
  InternalError = 2,
}

export async function runSparseCommand(args: readonly string[], io: CommandIo): Promise<number> {
  try {
    const command = parseCommandLine(args);
    if (command.request === undefined) return await checkFiles(command, args, io);
    const answers = { help: helpText(), version: `0.6.4 (runchecks ${version})\n`, "compiler-version": "12.2.0\n" };
    io.stdout.write(answers[command.request]);
    return Status.Done;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    io.stderr.write(`error: ${error.message}\n`);
    return Status.Failed;
  }
}

async function compilerFor({ options }: CommandLine, files: readonly string[]): Promise<typeof Compiler.compile> {
  const { compile, whyNotCompiled } = await import("../llvm/compiler.ts");
  const fault = files.length === 1 ? whyNotCompiled(options) : "--emit=llvm takes one file; --compile takes several";
  if (fault !== undefined) throw new UsageError(fault);
  return compile;
}

async function checkFiles(command: CommandLine, args: readonly string[], io: CommandIo): Promise<Status> {
  const { options, outputFile } = command;
  const files = command.files.filter(
    (file) => !command.doubtfulFiles.has(file) || existsSync(absolutePath(io.cwd, file)),
  );
  // A lone name that is not there is more likely a slip than the value of a flag.
  if (files.length === 0) files.push(...command.files);
  // Compilers' command lines name an object file with -o, which must be left alone.
  const savesOutput =
    outputFile !== undefined && outputFile !== "-" && (options.preprocessOnly || options.emit !== undefined);
  const compiles = options.emit === "llvm" && !options.preprocessOnly;
  const compile = compiles ? await compilerFor(command, files) : undefined;
  const saved: Uint8Array[] = [];
  const printer = new ReportPrinter(command);
  let status = Status.Done;
  for (const [index, file] of files.entries()) {
    if (io.signal.aborted) return Status.Failed;
    const content = file === "-" ? await io.readStdin() : undefined;
    const unit = { file, directory: io.cwd, options, content };
    const result = compile?.(unit, args) ?? sharedEngine.check(unit, command.reuses);
    const reports = result.reports.filter(
      ({ severity }) => severity === "error" || !options.compilerFlags.includes("-w"),
    );
    const messages = reports.map((report) => printer.print(report)).join("") + closingLines(result, file, command);
    if (messages !== "") io.stderr.write(messages);
    if (result.failure !== undefined)
      status = Math.max(status, result.failure.cause === "internal" ? Status.InternalError : Status.Failed);
    // What is printed must be right, so there is all of it or none.
    if (compiles && (printer.hasErrors || status !== Status.Done)) return Math.max(status, Status.Failed);
    const output = Buffer.from(index === 0 ? result.preamble + result.output : result.output, "latin1");
    if (savesOutput) saved.push(output);
    else if (output.length > 0) io.stdout.write(output);
  }
  if (savesOutput) save(absolutePath(io.cwd, outputFile), saved);
  return options.warningsAreErrors && printer.hasErrors ? Math.max(status, Status.Failed) : status;
}

function closingLines({ failure, remarks, counters, reports }: UnitResult, file: string, command: CommandLine): string {
  const lines = command.options.verbosity > 0 ? [...remarks] : [];
  if (command.reportsMemory)
    lines.push(...Object.entries(counters).map(([name, amount]) => `${name}: ${Math.round(amount)}`));
  if (failure?.cause === "unreadable" && failure.message.endsWith("no such file or directory"))
    lines.push(`No such file: ${file}`);
  else if (failure !== undefined && (failure.cause !== "abandoned" || reports.length > command.mostErrors))
    lines.push(`error: ${failure.message}`);
  if (failure?.stack !== undefined && command.options.dumps.has("stack")) lines.push(failure.stack);
  return lines.map((line) => `${line}\n`).join("");
}

function save(path: string, output: readonly Uint8Array[]): void {
  try {
    writeFileSync(path, Buffer.concat(output));
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${(error as NodeJS.ErrnoException).code}`);
  }
}
