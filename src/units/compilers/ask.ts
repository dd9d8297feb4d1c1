/** Asks a compiler for its macros and its system folders. It is given no source of the project's. */
import { closeSync, openSync, readSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import type { AskedCompiler } from "../../../checkers/checker.ts";
import { findProgram, isFolder, statusOf } from "../../../checkers/support/files.ts";
import { runTool } from "../../../checkers/support/tool.ts";
import { buildId } from "../../base/build-id.ts";
import { digestOf } from "../../base/digest.ts";
import { realFolder } from "../../base/paths.ts";
import { Store } from "../../cache/store.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { LAUNCHER } from "../compile-database.ts";
import { wrapperInputs } from "./wrapper.ts";

const SECONDS = 30;
/** These steer a compiler to its parts and its headers. */
const VARIABLES = ["PATH", "CPATH", "C_INCLUDE_PATH", "GCC_EXEC_PREFIX", "COMPILER_PATH", "SDKROOT"];
/** Its answer is read, so it must be in English. The other two would have it write a file. */
const ENVIRONMENT = { LC_ALL: "C", LANGUAGE: "C", DEPENDENCIES_OUTPUT: undefined, SUNPRO_DEPENDENCIES: undefined };

const FEATURES = `address_sanitizer hwaddress_sanitizer leak_sanitizer memory_sanitizer thread_sanitizer
  undefined_behavior_sanitizer dataflow_sanitizer coverage_sanitizer safe_stack shadow_call_stack kcfi c_alignas c_alignof
  c_atomic c_attributes c_countof c_fixed_enum c_generic_selections c_static_assert c_thread_local gnu_asm
  gnu_asm_goto_with_outputs attribute_deprecated_with_message attribute_unavailable_with_message
  attribute_analyzer_noreturn attribute_overloadable enumerator_attributes nullability`;

/** The operators whose answers no macro shows, with the arguments that are tried. Any other counts as false. */
const OPERATORS: Readonly<Record<string, string>> = {
  __has_feature: FEATURES,
  __has_extension: FEATURES,
  __is_target_arch: "x86_64 i386 arm thumb arm64 aarch64 riscv32 riscv64 wasm32",
  __is_target_vendor: "apple pc unknown",
  __is_target_os: "darwin macos ios windows freebsd netbsd openbsd wasi",
  __is_target_environment: "gnu musl android msvc eabi simulator macabi",
};

const MARK = "RUNCHECKS_HAS";
const QUESTIONS = Object.entries(OPERATORS)
  .map(([operator, list]) => {
    const tests = list
      .split(/\s+/)
      .map((word) => `#if ${operator}(${word})\n#define ${MARK}${operator}_FOR_${word}\n#endif\n`);
    return `#ifdef ${operator}\n#define ${MARK}${operator}\n${tests.join("")}#endif\n`;
  })
  .join("");

/** It holds while the compiler's programs are the same files, and its folders come and go no more. */
interface KeptAnswer {
  readonly compiler: AskedCompiler;
  readonly stamps: readonly (readonly [path: string, stamp: string])[];
}

function stampOf(path: string): string {
  const status = statusOf(path);
  if (status === undefined || status.isDirectory()) return status === undefined ? "absent" : "folder";
  return [status.ino, status.size, status.mtimeMs, status.ctimeMs].join();
}

/** A link named gcc may lead to ccache, which would run the next gcc on the PATH. */
export function findCompiler(name: string, directory: string, searchPath = "/usr/bin:/bin"): string | undefined {
  const isLauncher = (path: string): boolean => LAUNCHER.test(realFolder(path));
  const named = name.includes("/") ? findProgram(resolve(directory, name), "") : undefined;
  if (name.includes("/") && (named === undefined || !isLauncher(named))) return named;
  const onPath = searchPath.split(delimiter).flatMap((folder) => findProgram(name.replace(/^.*\//s, ""), folder) ?? []);
  return onPath.find((path) => !isLauncher(path));
}

function isScript(path: string): boolean {
  try {
    const start = Buffer.alloc(2);
    const descriptor = openSync(path, "r");
    readSync(descriptor, start);
    closeSync(descriptor);
    return start.toString() === "#!";
  } catch {
    return false;
  }
}

function parseAnswer(stdout: string, stderr: string, cwd: string): AskedCompiler | undefined {
  const defined = Array.from(stdout.matchAll(/^#define (.*?)\s*$/gm), ([, macro]) => macro).sort();
  const list = /^#include <\.\.\.> search starts here:\r?\n(.*?)^End of search list/ms.exec(stderr)?.[1];
  const macros = defined.filter((macro) => !macro.startsWith(MARK));
  const isWhole =
    stderr.includes("End of search list") && macros.some((macro) => macro.startsWith("__SIZEOF_POINTER__ "));
  if (!isWhole) return undefined;
  const has = (name: string): boolean => defined.includes(MARK + name);
  const operators = Object.entries(OPERATORS)
    .filter(([operator]) => has(operator))
    .map(([operator, words]) => [operator, words.split(/\s+/).filter((word) => has(`${operator}_FOR_${word}`))]);
  const folders = (list?.match(/(?<=^ )(?!.*\(framework directory\)).+/gm) ?? []).map((folder) =>
    plainFolder(folder, cwd),
  );
  return { macros, operators: Object.fromEntries(operators), folders };
}

/** Links are otherwise kept, since one in the tree may differ in another revision. */
function plainFolder(folder: string, cwd: string): string {
  return resolve(cwd, folder.includes("/../") && folder.startsWith("/") ? realFolder(folder) : folder);
}

/** What `-v` tells of the programs that ran, and of the folders that were passed over. */
function mentionedPaths(stderr: string): string[] {
  const mentions =
    /^ "?(\/[^"\n]*?)"? -|^(?:ignoring nonexistent directory "|Reading specs from |Configuration file: )([^"\n]+)/gm;
  return Array.from(stderr.matchAll(mentions), ([, program, other]) => program ?? other);
}

/** `words` are a program that exists and its decisive flags. Gives the answer, or why there is none. */
export async function askCompiler(
  words: readonly string[],
  directory: string,
  { context, io }: Workspace,
): Promise<AskedCompiler | string> {
  const cwd = isFolder(directory) ? directory : "/";
  const inputs = isScript(words[0]) ? wrapperInputs(words[0], cwd, io.environment) : { paths: [words[0]] };
  // The cache may be shared with another kind of processor.
  const isKept = context.reuse && inputs !== undefined && !words.some((word) => word.endsWith("=native"));
  const store = isKept ? Store.open(io) : undefined;
  const key = digestOf(JSON.stringify([buildId, words, inputs, VARIABLES.map((name) => io.environment[name])]));
  const kept = store?.read<KeptAnswer>("commands", key);
  if (kept?.stamps.every(([path, stamp]) => stampOf(path) === stamp)) return kept.compiler;

  const stamped = (path: string): [string, string] => [path, stampOf(path)];
  const inputStamps = inputs?.paths.map(stamped) ?? [];
  const settings = { cwd, environment: ENVIRONMENT, input: QUESTIONS, seconds: SECONDS };
  const { status, failure, stdout, stderr } = await runTool(
    [...words, "-E", "-dM", "-v", "-x", "c", "-"],
    settings,
    context,
  );
  context.signal.throwIfAborted();
  if (status !== 0) return failure ?? /\berror: (.{1,200})/.exec(stderr)?.[1] ?? `it exited with status ${status}`;
  const compiler = parseAnswer(stdout, stderr, cwd);
  if (compiler === undefined) return "it does not list its macros and folders as GCC and clang do";
  const paths = [...mentionedPaths(stderr), ...compiler.folders].map((path) =>
    path.startsWith("/") ? path : `${cwd}/${path}`,
  );
  store?.write("commands", key, { compiler, stamps: [...inputStamps, ...paths.map(stamped)] });
  return compiler;
}
