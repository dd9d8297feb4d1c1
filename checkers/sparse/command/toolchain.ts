/** `--compile` and `--run`, which do what sparse's `sparsec` and `sparsei` do: `--emit=llvm`, and then Clang. */
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { join, parse } from "node:path";
import { findProgram } from "../../support/files.ts";
import { SEPARATE_FLAGS } from "../options/flags.ts";
import { UsageError } from "../options/options.ts";
import type { CommandIo } from "./command.ts";

export interface ToolchainIo extends CommandIo {
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** The streams are this process's own, so a program can be given them as they are. */
  readonly isShortLived?: boolean;
}

/** Debian names each version. The IR is written for 19, which later ones read too. */
const CLANG_NAMES = ["clang-19", ...Array.from({ length: 10 }, (_, index) => `clang-${29 - index}`), "clang"];
const LINKER_INPUT = /^[^-].*\.(?:[oasS]|so(?:\.\d+)*)$/;
const FOR_CLANG =
  /^-(?:[cSsg]$|[oOlLT]|Wl,|Xlinker$|[uz]$|shared$|static|rdynamic$|pthread$|(?:no-)?pie$|f(?:no-)?(?:pic|pie|PIC|PIE)$|f(?:function|data)-sections$|fuse-ld=|nostdlib$|nostartfiles$|nodefaultlibs$|mcmodel=)/;

interface Job {
  readonly runs: boolean;
  readonly clang: string | undefined;
  readonly ownFlags: readonly string[];
  /** In their order, which matters to the linker. */
  readonly forClang: readonly (string | { readonly source: string })[];
  readonly programArguments: readonly string[];
}

function readJob(args: readonly string[]): Job {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const ownFlags: string[] = [];
  const forClang: Job["forClang"][number][] = [];
  for (let index = 0; index < end; index++) {
    const word = args[index];
    if (SEPARATE_FLAGS.has(word) && index + 1 === end) throw new UsageError(`missing argument for option '${word}'`);
    const whole = SEPARATE_FLAGS.has(word) ? [word, args[++index]] : [word];
    if (word === "-E" || word.startsWith("--emit="))
      throw new UsageError(`'${word}' does not go with --compile or --run`);
    if (LINKER_INPUT.test(word) || FOR_CLANG.test(word)) forClang.push(...whole);
    else if (word === "-" || !word.startsWith("-")) forClang.push({ source: word });
    if (/^-[^o]/.test(word)) ownFlags.push(...whole);
  }
  const runs = ownFlags.includes("--run");
  if (runs && ownFlags.includes("--compile")) throw new UsageError("--compile and --run do not go together");
  const misfit = forClang.find((word) => typeof word === "string" && /^-(?:[cS]$|o|shared$)/.test(word));
  if (runs && misfit !== undefined) throw new UsageError(`'${misfit}' does not go with --run`);
  if (!runs && end < args.length) throw new UsageError("only --run takes arguments for the program, after '--'");
  if (!forClang.some((word) => typeof word === "object" || LINKER_INPUT.test(word)))
    throw new UsageError("no input files");
  const clang = ownFlags.findLast((word) => word.startsWith("--clang="))?.slice("--clang=".length);
  return { runs, clang, ownFlags, forClang, programArguments: args.slice(end + 1) };
}

export function findClang(searchPath: string | undefined): string | undefined {
  return CLANG_NAMES.map((name) => findProgram(name, searchPath)).find((path) => path !== undefined);
}

/** Gives the exit status as a shell does. */
async function start([program, ...args]: readonly string[], io: ToolchainIo): Promise<number> {
  const { execa } = await import("execa");
  const child = execa(program, args, {
    cwd: io.cwd,
    env: io.environment,
    extendEnv: false,
    ...(io.isShortLived ? { stdio: "inherit" } : { input: await io.readStdin() }),
    cancelSignal: io.signal,
    buffer: false,
    reject: false,
  });
  child.stdout?.on("data", (piece: Buffer) => io.stdout.write(piece));
  child.stderr?.on("data", (piece: Buffer) => io.stderr.write(piece));
  const { exitCode, signal, code } = await child;
  if (signal === undefined && exitCode === undefined) throw new UsageError(`cannot start ${program}: ${code}`);
  if (signal !== undefined && !io.signal.aborted && signal !== "SIGPIPE")
    io.stderr.write(`${parse(program).base}: killed by ${signal}\n`);
  return signal === undefined ? (exitCode as number) : 128 + constants.signals[signal];
}

async function build(job: Job, folder: string, io: ToolchainIo, command: Command): Promise<number> {
  const clang = job.clang ?? findClang(io.environment.PATH);
  if (clang === undefined)
    throw new UsageError("Clang 19 or later is needed, and none is on the PATH; --clang=PROGRAM names one");
  const words: string[] = [];
  let status = 0;
  for (const word of job.forClang) {
    if (typeof word === "string") {
      words.push(word);
      continue;
    }
    // Clang names an object after its source, and two sources may have one name.
    const home = join(folder, String(words.length));
    const module = join(home, `${word.source === "-" ? "stdin" : parse(word.source).name}.ll`);
    mkdirSync(home);
    words.push(module);
    status = Math.max(status, await command([...job.ownFlags, "--emit=llvm", "-o", module, word.source]));
  }
  if (status !== 0 || io.signal.aborted) return status || 1;
  const program = join(folder, "program");
  // As in an interpreter, the whole C library is at hand.
  const ending = job.runs ? ["-lm", "-o", program] : [];
  if ((await start([clang, "-Qunused-arguments", "-Wno-override-module", ...words, ...ending], io)) !== 0) return 1;
  return job.runs ? start([program, ...job.programArguments], io) : 0;
}

/** `runchecks-sparse` itself. */
type Command = (args: readonly string[]) => Promise<number>;

export async function runToolchain(args: readonly string[], io: ToolchainIo, command: Command): Promise<number> {
  if (args.slice(0, args.includes("--") ? args.indexOf("--") : undefined).includes("--help"))
    return command(["--help"]);
  const folder = mkdtempSync(join(io.environment.TMPDIR || tmpdir(), "runchecks-llvm-"));
  try {
    return await build(readJob(args), folder, io, command);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    io.stderr.write(`error: ${error.message}\n`);
    return 1;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
