/** `runchecks doctor`: what a run would find, what it would lack, and the line that mends each lack. */
import { join } from "node:path";
import { ExitStatus, UserError } from "../base/errors.ts";
import { displayPath } from "../base/paths.ts";
import { printable } from "../base/printable.ts";
import { ConfigError, type FolderRules } from "../config/rules.ts";
import { BASELINE_NAME } from "../gate/baseline/format.ts";
import { gateOf } from "../gate/gate.ts";
import { withKernelBuild } from "../units/builds.ts";
import { folderOf, requestedPaths } from "../workspace/named-paths.ts";
import type { Action } from "../workspace/request.ts";
import { Workspace } from "../workspace/workspace.ts";
import { examineBuild } from "./doctor/build.ts";
import { examineCheckers } from "./doctor/checkers.ts";
import type { Remark } from "./doctor/remark.ts";

function examineRoot(folder: string, workspace: Workspace): Remark {
  const { root, kernel } = workspace.treeOf(folder);
  if (root === "/")
    return { topic: "root", text: "none, as there is no version control here", mend: "git init, or give --root DIR" };
  const kind =
    kernel === undefined ? "" : kernel === root ? ", a kernel" : `, with the tools of the kernel in ${kernel}`;
  return { topic: "root", text: root + kind };
}

function examineConfigs(folder: string, rules: FolderRules, workspace: Workspace): Remark[] {
  const shown = (file: string): string => displayPath(file, workspace.io.cwd);
  if (rules.nearestConfig === undefined) {
    const text = "no runchecks.cfg is here or above, so files without one are skipped";
    return [
      {
        topic: "configs",
        text,
        mend: `runchecks baseline ${shown(folder)}`,
        isFault: !workspace.request.options.force,
      },
    ];
  }
  const baselines = gateOf(workspace).baselines.foldersFor(folder, workspace.treeOf(folder));
  return [
    { topic: "configs", text: rules.configs.slice(1).map(shown).join(", ") },
    { topic: "baselines", text: baselines.map((each) => shown(join(each, BASELINE_NAME))).join(", ") || "none" },
  ];
}

/** What would end a run is one more thing to mend. */
async function orFault(topic: string, cwd: string, examine: () => Promise<Remark[]>): Promise<Remark[]> {
  try {
    return await examine();
  } catch (error) {
    if (error instanceof UserError) return [{ topic, text: error.message, isFault: true }];
    if (!(error instanceof ConfigError)) throw error;
    const place = `${displayPath(error.origin.file, cwd)}:${error.origin.line}`;
    return [{ topic: "configs", text: `${place}: ${error.message}`, mend: `edit ${place}`, isFault: true }];
  }
}

function linesOf({ topic, text, mend, isFault }: Remark, width: number): string[] {
  const mark = isFault ? "missing" : mend === undefined ? "ok" : "note";
  const start = `${mark.padEnd(8)} ${topic.padEnd(width)}  `;
  return [start + text, ...(mend === undefined ? [] : [`${" ".repeat(start.length)}to mend: ${mend}`])];
}

export const doctorCommand: Action = async (asked, io) => {
  if (asked.operands.length > 1) throw new UserError("doctor takes one file or folder");
  const request = asked.operands.length > 0 || asked.options.kbuild ? asked : { ...asked, operands: ["."] };
  const folder = folderOf(requestedPaths(request, io.cwd)[0]);
  const workspace = new Workspace(withKernelBuild(request, io, folder), io);
  const remarks = [
    examineRoot(folder, workspace),
    ...(await orFault("configs", io.cwd, async () => {
      const rules = await workspace.rulesFor(folder);
      return [
        ...examineConfigs(folder, rules, workspace),
        ...(await orFault("compile commands", io.cwd, () => examineBuild(folder, workspace))),
        ...(await examineCheckers(rules, workspace.treeOf(folder), workspace)),
      ];
    })),
  ];
  const width = Math.max(...remarks.map(({ topic }) => topic.length));
  for (const line of remarks.flatMap((remark) => linesOf(remark, width))) io.stdout.write(`${printable(line)}\n`);
  return remarks.some(({ isFault }) => isFault) ? ExitStatus.findings : ExitStatus.clean;
};
