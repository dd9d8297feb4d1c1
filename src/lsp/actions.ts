/** Hover and code actions. */
import { basename } from "node:path";
import picocolors from "picocolors";
import type { CodeAction, CodeActionParams, Hover, Position, Range } from "vscode-languageserver";
import type { TextEdit } from "../../checkers/checker.ts";
import { narrowed, ToolText } from "../../checkers/support/edits.ts";
import { tagOf } from "../findings/step.ts";
import { explanationOf } from "../report/explanation.ts";
import { editsBetween } from "../report/unified-diff.ts";
import { knownTypes } from "../workspace/known-types.ts";
import { diagnosticOf, type Files, rangeOf, textEditOf } from "./diagnostics.ts";
import type { Shown } from "./open-file.ts";
import type { Session } from "./session.ts";
import { exceptRule, ignoreComment } from "./suppress.ts";

export const QUICK_FIX = "quickfix";
export const FIX_ALL = "source.fixAll.runchecks";

function isWithin({ line, character }: Position, { start, end }: Range): boolean {
  return line === start.line && start.character <= character && character <= end.character;
}

export async function hoverAt(file: string, position: Position, session: Session): Promise<Hover | null> {
  const findings = await session.findingsIn(file);
  const [files, workspace] = [session.files(), session.workspaceOf(file)];
  const here = findings.filter((finding) => isWithin(position, rangeOf(finding, finding.checker, files)));
  if (here.length === 0 || workspace === undefined) return null;
  const texts = new Set<string>();
  for (const { type: name, task } of here) {
    const types = await knownTypes(task.checkerRules, task.job.tree, workspace);
    const type = types.find((each) => each.name === name) ?? { name };
    texts.add(explanationOf(task.checkerRules, type, workspace.io.cwd, picocolors.createColors(false)));
  }
  return {
    contents: { kind: "plaintext", value: [...texts].join("\n") },
    range: rangeOf(here[0], here[0].checker, files),
  };
}

function action(title: string, file: string, edits: readonly TextEdit[], files: Files): CodeAction {
  return { title, kind: QUICK_FIX, edit: { changes: { [files.uriOf(file)]: edits.map(textEditOf) } } };
}

function fixAction(finding: Shown, files: Files): CodeAction[] {
  const { file, fix } = finding;
  if (fix === undefined) return [];
  const title = fix.isSafe ? fix.title : `${fix.title} (unsafe)`;
  return [
    { ...action(title, file, fix.edits, files), isPreferred: fix.isSafe, diagnostics: [diagnosticOf(finding, files)] },
  ];
}

async function suppressActions(finding: Shown, files: Files): Promise<CodeAction[]> {
  const { file, task } = finding;
  const actions: CodeAction[] = [];
  const comment = ignoreComment(finding, files.textOf(file));
  if (comment !== undefined)
    actions.push(
      action(`Suppress ${tagOf(finding)} here with a reason`, file, [files.textOf(file).edit(comment)], files),
    );
  const config = task.rules.nearestConfig;
  if (config !== undefined) {
    const edit = files.textOf(config).edit(await exceptRule(finding, config, files.textOf(config)));
    actions.push(action(`Except ${tagOf(finding)} for this file, in ${basename(config)}`, config, [edit], files));
  }
  return actions.map((each) => ({ ...each, diagnostics: [diagnosticOf(finding, files)] }));
}

async function fixAllAction(file: string, session: Session, files: Files): Promise<CodeAction[]> {
  const mended = await session.mended(file);
  if (mended === undefined) return [];
  const source = new ToolText(mended.before);
  const lines = await editsBetween(mended.before, mended.after);
  const edits = lines.map((edit) => source.edit(narrowed(source.text, source.replacementOfLines(edit))));
  return [{ ...action("Fix all in this file", file, edits, files), kind: FIX_ALL }];
}

/** For the findings on the lines of the range, since a cursor is seldom on the very token. */
export async function actionsFor(
  file: string,
  { range, context }: CodeActionParams,
  session: Session,
): Promise<CodeAction[]> {
  const wants = (kind: string): boolean => context.only?.some((only) => `${kind}.`.startsWith(`${only}.`)) ?? true;
  const findings = await session.findingsIn(file);
  const files = session.files();
  const here = findings.filter((finding) => {
    const { line } = rangeOf(finding, finding.checker, files).start;
    return wants(QUICK_FIX) && range.start.line <= line && line <= range.end.line;
  });
  const distance = (finding: Shown): number => Number(!isWithin(range.start, rangeOf(finding, finding.checker, files)));
  here.sort((left, right) => distance(left) - distance(right));
  const actions = here.flatMap((finding) => fixAction(finding, files));
  if (wants(FIX_ALL) && findings.some(({ fix }) => fix !== undefined))
    actions.push(...(await fixAllAction(file, session, files)));
  // A selection may hold hundreds of findings of a few types.
  const onePerType = new Map(here.toReversed().map((finding) => [tagOf(finding), finding]));
  for (const finding of session.honoursSuppressions ? [...onePerType.values()].reverse() : [])
    actions.push(...(await suppressActions(finding, files)));
  return actions;
}
