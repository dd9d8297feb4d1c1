import { join } from "node:path";
import type { Tree } from "../../../checkers/checker.ts";
import { cachedText } from "../../../checkers/support/cached-text.ts";
import { isInside } from "../../../checkers/support/files.ts";
import { packageVersion } from "../../../checkers/support/package.ts";
import { runTool } from "../../../checkers/support/tool.ts";
import { enabledCheckers, isNamedByTree } from "../../app/choose-checkers.ts";
import { digestOf } from "../../base/digest.ts";
import { displayPath } from "../../base/paths.ts";
import type { CheckerRules, FolderRules } from "../../config/rules.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Remark } from "./remark.ts";

/** The programs that are known to do nothing else when they get `--version`. */
const TELLS_VERSION = /\/(sparse|spatch(\.opt)?|smatch)$/;
const PACKAGES: Readonly<Record<string, string>> = { spatch: "coccinelle", diff: "diffutils" };

function kernelVersion(kernel: string): string | undefined {
  const [, major, minor] = /^VERSION = (\d\d?)\nPATCHLEVEL = (\d+)/m.exec(cachedText(join(kernel, "Makefile"))) ?? [];
  return major && `of Linux ${major}.${minor}`;
}

/** A script that tells no version is known by its content. */
async function versionOf(program: string, { kernel }: Tree, { context, io, request }: Workspace): Promise<string> {
  if (TELLS_VERSION.test(program) && !request.options.untrusted) {
    const { stdout, stderr } = await runTool([program, "--version"], { cwd: io.cwd, seconds: 30 }, context);
    const version = /\d+(\.\d+)+/.exec(stdout + stderr)?.[0];
    if (version !== undefined) return `version ${version}`;
  }
  const text = cachedText(program);
  const own = /^my \$V = '([\d.]+)'/m.exec(text)?.[1];
  const ofKernel = kernel !== undefined && isInside(kernel, program) ? kernelVersion(kernel) : undefined;
  return [own && `version ${own}`, ofKernel].filter(Boolean).join(" ") || `content ${digestOf(text).slice(0, 8)}`;
}

/** A reason may end with its own advice. */
function splitAdvice(reason: string, { name, command }: CheckerRules): [text: string, mend: string] {
  const [text, advice] = reason.split("; to use one, ");
  const lacking = /^(\S+) .*is not installed$/.exec(reason)?.[1];
  if (advice !== undefined) return [text, advice];
  if (lacking !== undefined) return [text, `install ${PACKAGES[lacking] ?? lacking}`];
  return [
    text,
    command
      ? `correct the 'checker ${name}' line, ${command.origin.file}:${command.origin.line}`
      : `leave ${name} out of 'run'`,
  ];
}

export async function examineCheckers(rules: FolderRules, tree: Tree, workspace: Workspace): Promise<Remark[]> {
  const enabled = enabledCheckers(rules, workspace);
  const remarks: Remark[] = [];
  for (const checkerRules of rules.checkers.values()) {
    const { name: topic } = checkerRules;
    const { checker, availability } = await workspace.locate(checkerRules, tree);
    const isOn = enabled.includes(checkerRules);
    if (availability.available) {
      const [program] = availability.identity;
      const what = checker.inProcess
        ? `built in, version ${packageVersion()}`
        : `${displayPath(program, workspace.io.cwd)}, ${await versionOf(program, tree, workspace)}`;
      remarks.push({ topic, text: `${isOn ? "on" : "off"}: ${what}` });
      continue;
    }
    const [text, mend] = splitAdvice(availability.reason, checkerRules);
    const isWanted = isNamedByTree(checkerRules, rules) || workspace.request.options.run?.includes(topic);
    const isFault = isOn && (isWanted || tree.kernel !== undefined || !availability.isAbsent);
    remarks.push(isOn ? { topic, text: `left out: ${text}`, mend, isFault } : { topic, text: `off: ${text}` });
  }
  return remarks;
}
