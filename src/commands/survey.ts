/** What `init` and `baseline` share: a run that shows nothing and tells what would fail today. */

import { join } from "node:path";
import { executePlan } from "../app/execute.ts";
import { planRun } from "../app/plan.ts";
import { stagesOf } from "../app/stages.ts";
import { UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { displayPath } from "../base/paths.ts";
import { CONFIG_NAME } from "../config/cascade.ts";
import type { TypedFinding } from "../findings/step.ts";
import { Coverage } from "../gate/coverage.ts";
import { accountsOf } from "../report/accounts.ts";
import { withKernelBuild } from "../units/builds.ts";
import type { Plan, PlannedTask } from "../workspace/plan.ts";
import type { Request } from "../workspace/request.ts";
import { Workspace } from "../workspace/workspace.ts";
import { sayWhatWasSkipped } from "./check.ts";

export interface Survey {
  readonly plan: Plan;
  /** A finding in a header is here once for each task that met it. */
  readonly found: readonly { readonly finding: TypedFinding; readonly task: PlannedTask }[];
  readonly coverage: Coverage;
}

function adviceOn({ found, tree }: Plan): string {
  if (tree.kernel !== undefined) return "";
  const first =
    found.flagFiles === undefined
      ? "'runchecks doctor' tells how to get the compile commands"
      : "if the build generates a header that is missing, build first";
  return `\n${first}; to leave a file out, write 'exclude FILE' in runchecks.cfg and use 'runchecks baseline'`;
}

/** Throws where a checker failed or nothing was checked, since what was written then would not let the tree pass. */
export async function survey(
  request: Request,
  io: Io,
  settings: { readonly folder: string; readonly newConfigsIn: readonly string[]; readonly withoutStage?: string },
): Promise<Survey> {
  for (const option of ["ignore-configs", "since", "shard"] as const) {
    if (request.options[option]) throw new UserError(`${request.subcommand} cannot be used with --${option}`);
  }
  const unforced = { ...request, options: { ...request.options, force: false } };
  const configs = new Map(settings.newConfigsIn.map((folder) => [join(folder, CONFIG_NAME), configHeading(request)]));
  const workspace = new Workspace(withKernelBuild(unforced, io, settings.folder), io, undefined, configs);
  const plan = await planRun(workspace);
  const coverage = new Coverage(workspace);
  const found: Survey["found"][number][] = [];
  const stages = stagesOf(workspace).filter(({ name }) => name !== "repeats" && name !== settings.withoutStage);
  const result = await executePlan(plan, stages, {
    onOutcome: coverage.add,
    onFindings: (findings, task) => {
      for (const finding of findings) found.push({ finding, task });
    },
  });
  sayWhatWasSkipped(
    workspace,
    accountsOf(result, (file) => displayPath(file, io.cwd)),
  );
  if (result.failures.length > 0) {
    throw new UserError(`a checker failed, so nothing was written${adviceOn(plan)}`);
  }
  if (plan.tasks.length === 0) throw new UserError("no file was checked, so nothing was written");
  return { plan, found, coverage };
}

/** The start of a new config. It keeps a choice of checkers, so that make runs the ones that were surveyed. */
export function configHeading({ options }: Request): string {
  const run = options.run === undefined ? "" : `\nrun ${options.run.join(" ")}\n`;
  return `# With this file here, runchecks checks this folder and all below it.
# \`runchecks config FILE\` shows all the rules that apply to a file.

include *.h
${run}`;
}
