import { dirname, relative } from "node:path";
import { packageVersion } from "../../checkers/support/package.ts";
import { distinct } from "../base/collections.ts";
import { digestOf } from "../base/digest.ts";
import { askGit } from "../workspace/git.ts";
import { requestedPaths, sourcesBelow } from "../workspace/named-paths.ts";
import type { Plan } from "../workspace/plan.ts";
import { baseFolder } from "../workspace/tree.ts";

/** The options that decide what is checked and shown. */
const DECISIVE = ["run", "force", "ignore-configs", "headers", "since"] as const;
const TEXT_FILES = /\.[chS]$|^runchecks\.(cfg|ya?ml|baseline)$/;

/**
 * Equal for the shards of one run, on whatever machines: the same request on the same sources and rules. Under git the
 * commit and the uncommitted changes stand for all that lies outside the named paths, such as headers.
 */
export async function runIdentity(plan: Plan): Promise<string> {
  const { workspace, tree, found } = plan;
  const { request, io, sources, context } = workspace;
  const base = baseFolder(tree, io.cwd);
  const folders = distinct(found.units.map(({ file }) => dirname(file)));
  const rules = await Promise.all(folders.map((folder) => workspace.rulesFor(folder)));
  const named = requestedPaths(request, io.cwd).flatMap(({ path, isFolder }) =>
    isFolder ? [...sourcesBelow(path, TEXT_FILES)] : [],
  );
  const files = distinct([
    ...found.units.map(({ file }) => file),
    ...named,
    ...rules.flatMap(({ configs }) => configs.slice(1)),
  ]);
  const contents = files.sort().map((file) => `${relative(base, file)} ${digestOf(sources.get(file).text)}`);
  // Other flags hold paths, which differ from machine to machine.
  const macros = distinct(
    found.units.flatMap(({ flags = [] }) => flags.filter((flag) => /^-[DUWm][^/]*$|^--arch=/.test(flag))),
  );
  const inGit = await Promise.all(
    [
      ["rev-parse", "HEAD"],
      ["diff", "--no-ext-diff", "--no-color", "--full-index", "HEAD", "--", "*.[chS]"],
    ].map((words) => askGit(words, base, context)),
  );
  const asked = [DECISIVE.map((name) => request.options[name]), [...request.forwarded], request.unknownOptions];
  return digestOf(JSON.stringify([packageVersion(), asked, contents, macros, inGit]));
}
