import { dirname, join } from "node:path";
import { Document, visit } from "yaml";
import { enabledCheckers } from "../app/choose-checkers.ts";
import { ExitStatus, UserError } from "../base/errors.ts";
import { displayPath } from "../base/paths.ts";
import { type CheckerRules, type FileRule, type Origin, ruleFor } from "../config/rules.ts";
import { BASELINE_NAME } from "../gate/baseline/format.ts";
import { gateOf } from "../gate/gate.ts";
import { namedPath } from "../workspace/named-paths.ts";
import type { Action } from "../workspace/request.ts";
import { Workspace } from "../workspace/workspace.ts";

export const configCommand: Action = async (request, io) => {
  if (request.operands.length > 1) throw new UserError("config takes one file or folder");
  const { path, isFolder } = namedPath(request.operands[0] ?? ".", io.cwd);
  const folder = isFolder ? path : dirname(path);
  const workspace = new Workspace(request, io);
  const rules = await workspace.rulesFor(folder);
  const tree = workspace.treeOf(folder);

  const shown = (file: string): string => displayPath(file, io.cwd);
  const from = ({ file, line }: Origin): string => `${shown(file)}:${line}`;
  const describe = (checker: CheckerRules): object => {
    const { command, cflags, lineLength, addflags, locks, flows, typedefs, suppressions } = checker;
    const statuses = checker.findingsStatuses;
    const applying = suppressions.filter((rule) => isFolder || rule.covers(path) || namesHeaders(rule.files));
    const lists = {
      addflags: addflags.map(({ value, origin }) => ({ value, from: from(origin) })),
      lock: locks.map(({ value, origin }) => ({ value: value.join(" "), from: from(origin) })),
      flow: flows.map(({ value, origin }) => ({ value: value.join(" "), from: from(origin) })),
      pervasive: applying.filter(({ files }) => !files).map(({ type, origin }) => ({ type, from: from(origin) })),
      except: applying.flatMap(({ type, files, origin }) => (files ? [{ type, files, from: from(origin) }] : [])),
      typedef: typedefs.map(({ type, source, origin }) => ({ type, pattern: source, from: from(origin) })),
    };
    return {
      command: command && { value: command.value, from: from(command.origin) },
      cflags: cflags && { value: true, from: from(cflags.origin) },
      findings_status: statuses && { value: statuses.value, from: from(statuses.origin) },
      line_len: lineLength && { value: lineLength.value, from: from(lineLength.origin) },
      ...Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length > 0)),
    };
  };
  const exclude = await workspace.exclusionsIn(folder);
  const listed = (list: readonly FileRule[]): object[] | undefined =>
    list.length === 0 ? undefined : list.map(({ files, origin }) => ({ files, from: from(origin) }));
  const runOrigin = request.options.run === undefined && rules.run ? from(rules.run.origin) : "--run";
  const document = new Document({
    path: shown(path),
    root: tree.root,
    checked: (rules.nearestConfig !== undefined || request.options.force === true) && !ruleFor(exclude, path),
    configs: rules.configs.map(shown),
    baselines: gateOf(workspace)
      .baselines.foldersFor(folder, tree)
      .map((each) => shown(join(each, BASELINE_NAME))),
    run: { value: enabledCheckers(rules, workspace).map(({ name }) => name), from: runOrigin },
    include: listed(rules.include),
    exclude: listed(exclude),
    checkers: Object.fromEntries([...rules.checkers].map(([name, checker]) => [name, describe(checker)])),
  });
  // One rule to a line.
  visit(document, {
    Map: (_key, node) => {
      node.flow = node.has("from") || node.items.length === 0;
    },
  });
  io.stdout.write(document.toString({ lineWidth: 0 }));
  return ExitStatus.clean;
};

/** An `except` for a header matters to every file that may include it; one for another source file does not. */
function namesHeaders(files: string | undefined): boolean {
  return files?.endsWith(".c") === false;
}
