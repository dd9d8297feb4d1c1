/** Divides a rule's patch among its findings. spatch does not say which change comes of which match. */
import { readFileSync } from "node:fs";
import type { Edit, Finding } from "../checker.ts";
import { ToolText } from "../support/edits.ts";
import type { Rule } from "./rules.ts";

/** The kernel's rules that only spell the same thing in another way. Any other rule may change what code does. */
const SAME_MEANING = new Set(["ARRAY_SIZE", "ERR_CAST", "EXCLUDED_MIDDLE", "SEMICOLON", "VMA_PAGES"]);

interface Share {
  readonly findings: readonly Finding[];
  readonly edits: readonly Edit[];
}

/** For each line, how many top-level definitions end before it. No match reaches from one into the next. */
function definitionsByLine(text: string): number[] {
  let count = 0;
  return [0, ...text.split("\n").map((line) => (line.startsWith("}") ? count++ : count))];
}

/** Each finding gets the changes to its own line. If others are left, such as a variable's removal, all go together. */
function divide({ findings, edits }: Share): Share[] {
  const touches = ({ line, removed }: Edit, finding: Finding): boolean =>
    line <= finding.line && finding.line < line + Math.max(removed, 1);
  // A diff joins the changes to neighbouring lines.
  const byLine = edits.flatMap((edit) => {
    const lines = edit.added.split(/(?<=\n)/);
    const areStatements = lines.length === edit.removed && lines.every((line) => line.includes(";"));
    return areStatements ? lines.map((added, offset) => ({ line: edit.line + offset, removed: 1, added })) : edit;
  });
  const shares = byLine.map((edit) => ({ findings: findings.filter((each) => touches(edit, each)), edits: [edit] }));
  return shares.every((share) => share.findings.length > 0) ? shares : [{ findings, edits }];
}

/**
 * `hunks` are the findings of the rule's patch mode. `isAskedFor` is true where that is the mode of the run: whoever
 * asks for a rule's patches wants them made.
 */
export function withFixes(
  findings: readonly Finding[],
  hunks: readonly Finding[],
  rule: Rule,
  isAskedFor: boolean,
): Finding[] {
  const fixed = new Map<Finding, Finding>();
  for (const file of new Set(hunks.map((hunk) => hunk.file))) {
    const source = new ToolText(readFileSync(file));
    const definitions = definitionsByLine(source.text);
    const edits = hunks.flatMap((hunk) => (hunk.file === file ? (hunk.edits ?? []) : []));
    for (const definition of new Set(edits.map(({ line }) => definitions[line]))) {
      const isHere = ({ line }: { readonly line: number }): boolean => definitions[line] === definition;
      const here = {
        findings: findings.filter((each) => each.file === file && isHere(each)),
        edits: edits.filter(isHere),
      };
      for (const share of divide(here)) {
        const replacements = share.edits.map((edit) => source.replacementOfLines(edit));
        const fix = {
          title: `Apply the patch of ${rule.type}`,
          isSafe: isAskedFor || SAME_MEANING.has(rule.type) || source.keepsCode(replacements),
          edits: replacements.map((replacement) => source.edit(replacement)),
          ...(share.findings.length > 1 && { sharedBy: share.findings.length }),
        };
        for (const finding of share.findings) fixed.set(finding, { ...finding, fix });
      }
    }
  }
  return findings.map((finding) => fixed.get(finding) ?? finding);
}
