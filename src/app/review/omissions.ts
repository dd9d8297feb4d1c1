/** Names each touched file that a patch's review has not done justice to. */
import { dirname } from "node:path";
import { isInside } from "../../../checkers/support/files.ts";
import { C_TEXT } from "../../../checkers/support/inert.ts";
import { ruleFor } from "../../config/rules.ts";
import type { Step } from "../../series/steps.ts";
import { isMakefile } from "../../units/include-graph.ts";
import { needsFlags, type Plan, type Skip } from "../../workspace/plan.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { enabledCheckers } from "../choose-checkers.ts";
import type { Compared } from "./compare.ts";
import { isConfig } from "./scope.ts";

const NOT_C = "it is no C source, and none that the configuration builds includes it";

function heldBack(file: string): Skip {
  const loss = isMakefile(file)
    ? "the files and flags that it adds were not checked"
    : isConfig(file)
      ? "the rules are those of the base"
      : "no checker saw or ran its new version";
  return { file, cause: "held back", reason: `its change takes effect only with --trust-patches, so ${loss}` };
}

async function hasCompilingChecker(file: string, workspace: Workspace): Promise<boolean> {
  const folder = dirname(file);
  if (ruleFor(await workspace.exclusionsIn(folder), file)) return false;
  for (const rules of enabledCheckers(await workspace.rulesFor(folder), workspace)) {
    const { checker, availability } = await workspace.locate(rules, workspace.treeOf(folder));
    if (availability.available && !checker.ignoresHeaders && needsFlags(checker, rules)) return true;
  }
  return false;
}

/** Only kbuild can be asked again. A database that the patch changes too is taken to be up to date. */
function makefilesWithoutEffect({ touched }: Step, { found }: Plan): string[] {
  const isFollowed = found.builds?.[0].kind === "kbuild" || found.flagFiles?.some((file) => touched.includes(file));
  return isFollowed ? [] : touched.filter(isMakefile);
}

function whyUnbuilt(file: string, { found }: Plan, heldSoFar: readonly string[]): string {
  if (found.builds === undefined) return "there is no compile command for it; name a prepared build with --kbuild";
  const isBelowHeld = heldSoFar.some((held) => isMakefile(held) && isInside(dirname(held), file));
  if (isBelowHeld) return "it has no compile command while a makefile above it is held back";
  return "the configuration does not build it, so there is no compile command";
}

/** `steps` are the series up to this patch, which is the last. */
export async function omissionsOfPatch(steps: readonly Step[], { plan, result, included }: Compared): Promise<Skip[]> {
  const step = steps[steps.length - 1];
  const heldSoFar = steps.flatMap((each) => each.heldBack);
  const unused: Skip[] = [];
  for (const file of step.touched) {
    if (!C_TEXT.test(file) || file.endsWith(".c") || included.has(file) || !step.after.isFile(file)) continue;
    if (await hasCompilingChecker(file, plan.workspace))
      unused.push({ file, cause: "not included", ...(!file.endsWith(".h") && { reason: NOT_C }) });
  }
  return [
    ...result.skips.flatMap((skip) => {
      if (skip.cause !== "no command") return skip;
      const isNamed = step.touched.includes(skip.file) && !included.has(skip.file);
      return isNamed ? { ...skip, reason: whyUnbuilt(skip.file, plan, heldSoFar) } : [];
    }),
    ...unused,
    ...step.heldBack.map(heldBack),
    ...makefilesWithoutEffect(step, plan).map((file): Skip => ({ file, cause: "old commands" })),
    ...step.submodules.map((file): Skip => ({ file, cause: "submodule" })),
  ];
}
