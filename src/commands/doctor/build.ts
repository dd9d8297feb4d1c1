/** The compile commands, and the compilers that they name. */
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { describeTarget } from "../../../checkers/sparse/adapter/compilers/options.ts";
import { isFile } from "../../../checkers/support/files.ts";
import { distinct, groupBy, partition } from "../../base/collections.ts";
import { errorMessage, UserError } from "../../base/errors.ts";
import { counted, quoteCommand } from "../../base/messages.ts";
import { displayPath } from "../../base/paths.ts";
import { ruleFor } from "../../config/rules.ts";
import { DATABASE_NAME } from "../../units/compile-database.ts";
import { compilerOf, type Followed } from "../../units/compilers/follow.ts";
import { followsCompiler } from "../../units/kernel-flags.ts";
import { findUnits } from "../../units/units.ts";
import { listFolder } from "../../workspace/named-paths.ts";
import type { FoundUnit, FoundUnits } from "../../workspace/plan.ts";
import { baseFolder } from "../../workspace/tree.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Remark } from "./remark.ts";

/** By the file that shows the build system. */
const RECIPES: Readonly<Record<string, string>> = {
  "CMakeLists.txt": "cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
  "meson.build": "meson setup build",
  Makefile: "bear -- make -B",
  makefile: "bear -- make -B",
  GNUmakefile: "bear -- make -B",
  configure: "./configure && bear -- make",
  "configure.ac": "autoreconf -i && ./configure && bear -- make",
};

function recipeIn(base: string): string | undefined {
  return Object.entries(RECIPES).find(([name]) => existsSync(join(base, name)))?.[1];
}

function withoutCommands(folder: string, { io, treeOf }: Workspace): Remark {
  const topic = "compile commands";
  const tree = treeOf(folder);
  if (tree.kernel !== undefined) {
    const text = "none, so sparse is left out unless make calls runchecks";
    return { topic, text, mend: "make defconfig prepare, or give --kbuild BUILD", isFault: true };
  }
  const base = baseFolder(tree, io.cwd);
  const other = listFolder(base).find(({ name }) => isFile(join(base, name, DATABASE_NAME)))?.name;
  const mend = other
    ? quoteCommand(["ln", "-s", join(other, DATABASE_NAME), displayPath(base, io.cwd)])
    : recipeIn(base);
  const text = `no ${DATABASE_NAME} is at the root or in build, so files get only the flags of the command line`;
  return { topic, text, mend: mend ?? "bear -- YOUR-BUILD-COMMAND", isFault: mend !== undefined };
}

/** For compile commands that are there but of no use. */
function mendOfCommands(folder: string, { request, io, treeOf }: Workspace): string {
  if (request.options.kbuild) return "make prepare";
  return recipeIn(baseFolder(treeOf(folder), io.cwd)) ?? "record the build again";
}

function examineCommands(found: FoundUnits, units: readonly FoundUnit[], folder: string, workspace: Workspace): Remark {
  const { request, io } = workspace;
  const topic = "compile commands";
  const again = mendOfCommands(folder, workspace);
  if (found.failures?.length) return { topic, text: found.failures[0].reason, mend: again, isFault: true };
  const source =
    found.flagFiles?.[0] ?? request.options.kbuild?.join(", ") ?? (request.compilerFlags && "the command line");
  if (source === undefined) return withoutCommands(folder, workspace);
  const [compiled, others] = partition(units, ({ flags }) => flags !== undefined).map((some) =>
    distinct(some.map(({ file }) => file)),
  );
  const lacking = others.length > 0 ? `; none for ${others.length}, such as ${displayPath(others[0], io.cwd)}` : "";
  const text = `${displayPath(source, io.cwd)}: for ${counted(compiled.length, "file")}${lacking}`;
  return compiled.length === 0 && others.length > 0 ? { topic, text, mend: again, isFault: true } : { topic, text };
}

function examineCompiler({ name, path, compiler, obstacle }: Followed, unit: FoundUnit, flags: string[]): Remark {
  const version = "macros" in compiler ? compiler.macros.find((macro) => macro.startsWith("__VERSION__ ")) : undefined;
  const mend =
    path === undefined
      ? `install ${basename(name)}, or put it on the PATH`
      : `make '${name} -E -dM -x c /dev/null' work with the flags of the build`;
  try {
    const target = describeTarget(flags, compiler);
    if (obstacle === undefined)
      return { topic: "compiler", text: `${path ?? name}${version?.replace(/^\S+|"/g, "") ?? ""}: ${target}` };
    const advice = obstacle.endsWith("--untrusted") ? "leave out --untrusted if you trust the tree" : mend;
    const isFault = unit.compiler !== undefined && advice === mend;
    return { topic: "compiler", text: `${obstacle}; inferred: ${target}`, mend: advice, isFault };
  } catch (error) {
    return {
      topic: "compiler",
      text: `${name}: ${errorMessage(error)}`,
      mend: obstacle ? mend : "leave sparse out of 'run'",
      isFault: true,
    };
  }
}

async function examineCompilers(units: readonly FoundUnit[], workspace: Workspace): Promise<Remark[]> {
  const remarks: Remark[] = [];
  for (const unit of units.filter(({ flags }) => flags !== undefined)) {
    const { addflags = [] } = (await workspace.rulesFor(dirname(unit.file))).checkers.get("sparse") ?? {};
    const given = addflags.flatMap(({ value }) => value);
    const flags = [...(unit.flags ?? []), ...given];
    const isKernel = !followsCompiler(unit, workspace.treeOf(dirname(unit.file)));
    remarks.push(
      isKernel
        ? { topic: "target", text: describeTarget(flags, undefined) }
        : examineCompiler(await compilerOf(unit, given, workspace), unit, flags),
    );
  }
  return [...groupBy(remarks, ({ text }) => text).values()].map((alike) => ({
    ...alike[0],
    text: `${alike[0].text} (${counted(alike.length, "command")})`,
  }));
}

export async function examineBuild(folder: string, workspace: Workspace): Promise<Remark[]> {
  let found: FoundUnits;
  try {
    found = await findUnits(workspace);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return [{ topic: "compile commands", text: error.message, mend: mendOfCommands(folder, workspace), isFault: true }];
  }
  const units: FoundUnit[] = [];
  for (const unit of found.units) {
    if (!unit.isIncluded && !ruleFor(await workspace.exclusionsIn(dirname(unit.file)), unit.file)) units.push(unit);
  }
  return [examineCommands(found, units, folder, workspace), ...(await examineCompilers(units, workspace))];
}
