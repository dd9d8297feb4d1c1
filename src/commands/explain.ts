import { type FindingType, UNCLASSIFIED } from "../../checkers/checker.ts";
import { colorsFor } from "../base/color.ts";
import { ExitStatus, UserError } from "../base/errors.ts";
import { displayPath, realFolder } from "../base/paths.ts";
import { printable } from "../base/printable.ts";
import { suggestion } from "../base/suggest.ts";
import type { CheckerRules } from "../config/rules.ts";
import { tagOf } from "../findings/step.ts";
import { knownTypes } from "../workspace/known-types.ts";
import type { Action } from "../workspace/request.ts";
import { Workspace } from "../workspace/workspace.ts";

const WIDTH = 80;

const ABOUT_UNCLASSIFIED = `${UNCLASSIFIED}: Output of a checker that has no type.

Give it one with \`typedef NAME PATTERN\` in a runchecks.cfg. It can then be
suppressed without hiding the checker's other output.
`;

interface Described {
  readonly rules: CheckerRules;
  readonly type: FindingType;
  readonly tag: string;
}

/** Text that has line breaks of its own keeps them. */
function wrapped(text: string): string {
  return text.replace(new RegExp(`(?=.{${WIDTH + 1}})(.{1,${WIDTH}}) +`, "g"), "$1\n");
}

function indented(code: string): string {
  return code.trimEnd().replace(/^(?=.)/gm, "    ");
}

function explanationOf({ rules, type, tag }: Described, { io, request }: Workspace): string {
  const { bold } = colorsFor(io.stdout, request.options, io.environment);
  const typedefs = rules.typedefs.filter((typedef) => typedef.type === type.name);
  const patterns = typedefs.map(
    ({ source, origin }) => `${source}    (${displayPath(origin.file, io.cwd)}:${origin.line})`,
  );
  const summary = typedefs.some(({ source }) => source === type.summary) ? undefined : type.summary;
  const sections: [string, string | undefined][] = [
    ["", wrapped(type.explanation ?? "")],
    ["Bad:", type.bad],
    ["Good:", type.good],
    ["Messages that match:", type.bad === undefined ? patterns.join("\n") : undefined],
    ["To accept one finding, on its line or the one above:", `/* runchecks-ignore ${tag}: reason */`],
    ["To accept all in a file, in runchecks.cfg:", `checker ${rules.name}\nexcept ${type.name} file.c`],
  ];
  const paragraphs = sections.flatMap(([title, text]) => {
    if (!text) return [];
    const safe = text.split("\n").map(printable).join("\n");
    return title === "" ? [safe] : [bold(title), indented(safe)];
  });
  return `${[bold(tag) + (summary ? `: ${printable(summary)}` : ""), ...paragraphs].join("\n\n")}\n`;
}

export const explainCommand: Action = async (request, io) => {
  if (request.operands.length === 0) throw new UserError("explain needs a type; 'runchecks --list' shows them");
  const workspace = new Workspace(request, io);
  const folder = realFolder(io.cwd);
  const { checkers } = await workspace.rulesFor(folder);
  const texts: string[] = [];
  for (const operand of request.operands) {
    // A tag may be pasted from a finding, colon and all.
    const [name, checker] = operand.toUpperCase().split(":").filter(Boolean).reverse();
    const candidates = [...checkers.values()].filter((rules) => !checker || rules.name === checker.toLowerCase());
    const all: Described[] = [];
    for (const rules of candidates) {
      const types = await knownTypes(rules, workspace.treeOf(folder), workspace);
      for (const type of types) all.push({ rules, type, tag: tagOf({ checker: rules.name, type: type.name }) });
    }
    const matching = all.filter(({ type }) => type.name === name);
    if (name === UNCLASSIFIED) texts.push(ABOUT_UNCLASSIFIED);
    else if (matching.length > 0) texts.push(...matching.map((described) => explanationOf(described, workspace)));
    else {
      const names = all.map(({ type }) => type.name);
      const hint = suggestion(name ?? "", names) || "; 'runchecks --list' shows the types that are known here";
      throw new UserError(`unknown type '${operand}'${hint}`);
    }
  }
  io.stdout.write(texts.join("\n"));
  return ExitStatus.clean;
};
