/**
 * The repair of each diagnostic that has one. A repair looks at the text as it is written, and declines unless that is
 * just what the diagnostic is about: the engine saw it through macros, and on one side of each `#if`.
 */
import { type TextToken, takesNoArguments } from "../../support/c-tokens.ts";
import type { Replacement } from "../../support/edits.ts";
import { declarationDiagnostics } from "../diagnostics/declarations.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { expressionDiagnostics } from "../diagnostics/expressions.ts";
import { parserDiagnostics } from "../diagnostics/parser.ts";
import { preprocessorDiagnostics } from "../diagnostics/preprocessor.ts";
import type { Report } from "../engine/report.ts";

export interface RepairSite {
  readonly report: Report;
  readonly text: string;
  readonly tokens: readonly TextToken[];
  /** Indexes into `tokens`, or -1: where the report points, and where its declaration starts. */
  readonly at: number;
  readonly start: number;
}

export interface Repair {
  readonly title: string;
  readonly replacements: readonly Replacement[];
  readonly isUnsafe?: boolean;
  readonly hidesSymbol?: string;
}

const ZERO = /^(?:0[xX]?0*[uUlL]*|'\\0+')$/;
const BEFORE_OPERAND = ["=", "(", ",", "{", "?", ":", "return", "==", "!=", "&&", "||"];
const AFTER_OPERAND = [";", ",", ")", "}", ":", "?", "&&", "||", "==", "!="];
const DEPTH_CHANGE: Readonly<Record<string, number>> = { "(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1 };

const instead = ({ start, end }: TextToken, text: string): Replacement => ({ start, end, text });
const before = ({ start }: TextToken, text: string): Replacement => ({ start, end: start, text });
const after = ({ end }: TextToken, text: string): Replacement => ({ start: end, end, text });

function spelling({ tokens }: RepairSite, index: number): string {
  return tokens[index]?.text ?? "";
}

function depthChange(token: string): number {
  return token.length === 1 ? (DEPTH_CHANGE[token] ?? 0) : 0;
}

/** The name that the message quotes. */
function nameIn({ report }: RepairSite): string {
  return /'(.*?)'/.exec(report.text)?.[1] ?? "";
}

/** With the blanks after it. */
function removal({ text }: RepairSite, { start, end }: TextToken): Replacement {
  return { start, end: end + text.slice(end, end + 80).search(/[^ \t]|$/), text: "" };
}

/** The first of the `wanted` tokens outside brackets; -1 if a directive comes first. */
function nextOutside(site: RepairSite, from: number, wanted: readonly string[]): number {
  for (let index = from, depth = 0; index < site.tokens.length && depth >= 0; index++) {
    const token = spelling(site, index);
    if (depth === 0 && wanted.includes(token)) return index;
    if (depth === 0 && token === "#") break;
    depth += depthChange(token);
  }
  return -1;
}

/** The `;` of a declaration or the `{` of a function's body; -1 if another declarator follows. */
function endOfOnlyDeclarator(site: RepairSite, from: number): number {
  const head = nextOutside(site, from, ["=", "{", ",", ";"]);
  const end = spelling(site, head) === "=" ? nextOutside(site, head, [",", ";"]) : head;
  return spelling(site, end) === "," ? -1 : end;
}

/**
 * The constant that the report is about. One among a macro's arguments is reported at the macro's name, and is taken
 * only if it is the one that fits. To change it is unsafe, since the macro may also paste it or use it as a number.
 */
function constantAt(
  site: RepairSite,
  fits: (token: string) => boolean,
): { index: number; isUnsafe: boolean } | undefined {
  const { at } = site;
  if (fits(spelling(site, at))) return { index: at, isUnsafe: false };
  const isCall = /^[A-Za-z_]/.test(spelling(site, at)) && spelling(site, at + 1) === "(";
  const end = isCall ? nextOutside(site, at + 2, [")"]) : at;
  const fitting = site.tokens
    .slice(at, Math.max(end, at))
    .flatMap(({ text }, offset) => (fits(text) ? at + offset : []));
  return fitting.length === 1 ? { index: fitting[0], isUnsafe: true } : undefined;
}

/** `p = 0` */
function useNull(site: RepairSite): Repair | undefined {
  const zero = site.report.knowsNull ? constantAt(site, (token) => ZERO.test(token)) : undefined;
  if (zero === undefined) return undefined;
  const { index, isUnsafe } = zero;
  if (!BEFORE_OPERAND.includes(spelling(site, index - 1)) || !AFTER_OPERAND.includes(spelling(site, index + 1)))
    return undefined;
  return { title: "Use NULL", replacements: [instead(site.tokens[index], "NULL")], isUnsafe };
}

/** `0x100000000`: the suffix names the type that the constant has already. */
function addSuffix(site: RepairSite): Repair | undefined {
  const [, constant, type = ""] = /^constant (\S+) is so big it is (.*)/.exec(site.report.text) ?? [];
  const found = constantAt(site, (token) => token === constant);
  if (found === undefined) return undefined;
  const suffix = (type.includes("unsigned") ? "U" : "") + (type.includes("long long") ? "LL" : "L");
  const replacement = instead(site.tokens[found.index], constant.replace(/[uUlL]*$/, suffix));
  return { title: `Add the suffix ${suffix}`, replacements: [replacement], isUnsafe: found.isUnsafe };
}

/** `int f() {`. Anywhere but in a definition, `()` leaves the parameters open. */
function addVoid(site: RepairSite): Repair | undefined {
  const { at, tokens } = site;
  if (spelling(site, at - 1) !== "(" || spelling(site, at) !== ")") return undefined;
  const isDefinition = spelling(site, at - 2) === nameIn(site) && spelling(site, at + 1) === "{";
  const inside = { start: tokens[at - 1].end, end: tokens[at].start, text: "void" };
  const isBlank = site.text.slice(inside.start, inside.end).trim() === "";
  const replacements = [isBlank ? inside : after(tokens[at - 1], "void")];
  return { title: "Write (void)", replacements, isUnsafe: !isDefinition || !takesNoArguments(nameIn(site), tokens) };
}

/** Not in `int a, b;`, where it would take both, nor in a header, where it would give each file a copy. */
function addStatic(site: RepairSite): Repair | undefined {
  const { start, tokens, report } = site;
  if (start < 0 || !report.place.path.endsWith(".c")) return undefined;
  const symbol = nameIn(site);
  const name = tokens.findIndex(({ text }, index) => index >= start && text === symbol);
  if (name < 0 || name < site.at) return undefined;
  const first = nextOutside(site, start, [symbol, ",", ";"]);
  const isPointerToFunction = spelling(site, name - 1) === "*" && spelling(site, name - 2) === "(";
  if (first !== name && !isPointerToFunction) return undefined;
  const end = endOfOnlyDeclarator(site, first === name ? name : start);
  if (end < 0) return undefined;
  if (tokens.slice(start, end).some(({ text }) => /^(?:extern|_*weak_*)$/.test(text))) return undefined;
  const replacements = [before(tokens[start], "static ")];
  return { title: `Make '${symbol}' static`, replacements, isUnsafe: true, hidesSymbol: symbol };
}

/** `extern int f(void) {`, `extern int x = 1;` */
function removeExtern(site: RepairSite): Repair | undefined {
  let index = site.at;
  while (/^(?:\w+|\*)$/.test(spelling(site, index)) && spelling(site, index) !== "extern") index--;
  if (spelling(site, index) !== "extern" || !/^\w/.test(spelling(site, index + 1))) return undefined;
  if (endOfOnlyDeclarator(site, index) < 0) return undefined;
  // After a static declaration, only `extern` keeps a variable's linkage.
  const isUnsafe = site.report.kind === parserDiagnostics.externalInitializer;
  return { title: "Remove 'extern'", replacements: [removal(site, site.tokens[index])], isUnsafe };
}

/** `const int const`. Where a macro gives the other one, it may not in another configuration. */
function removeDuplicate(site: RepairSite): Repair | undefined {
  const word = site.report.text.replace("duplicate ", "");
  const found: number[] = [];
  for (let index = site.at; /^\w+$/.test(spelling(site, index)) || index === site.at; index--) {
    if (spelling(site, index) === word) found.push(index);
  }
  if (found.length < 2) return undefined;
  return { title: `Remove the second '${word}'`, replacements: [removal(site, site.tokens[found[0]])] };
}

/** `{ member: 1 }`, `{ [2] 1 }` */
function useDesignator(site: RepairSite): Repair | undefined {
  const { at, tokens, report } = site;
  const title = "Use a C99 designator";
  if (report.text.includes("array"))
    return spelling(site, at - 1) === "]" ? { title, replacements: [after(tokens[at - 1], " =")] } : undefined;
  if (spelling(site, at + 1) !== ":") return undefined;
  const isSpaced = tokens[at].end < tokens[at + 1].start;
  return { title, replacements: [before(tokens[at], "."), instead(tokens[at + 1], isSpaced ? "=" : " =")] };
}

/** `out: }` */
function addEmptyStatement(site: RepairSite): Repair | undefined {
  if (spelling(site, site.at - 1) !== ":" || spelling(site, site.at) !== "}") return undefined;
  return { title: "Add an empty statement", replacements: [after(site.tokens[site.at - 1], " ;")] };
}

function addFinalNewline({ text }: RepairSite): Repair {
  return { title: "End the last line", replacements: [{ start: text.length, end: text.length, text: "\n" }] };
}

type Repairer = (site: RepairSite) => Repair | undefined;

export const REPAIRS: ReadonlyMap<Diagnostic["kind"], Repairer> = new Map<Diagnostic["kind"], Repairer>([
  [expressionDiagnostics.plainIntegerAsNull, useNull],
  [parserDiagnostics.bigNumber, addSuffix],
  [parserDiagnostics.emptyParameters, addVoid],
  [declarationDiagnostics.notDeclared, addStatic],
  [parserDiagnostics.externalDefinition, removeExtern],
  [parserDiagnostics.externalInitializer, removeExtern],
  [parserDiagnostics.duplicateSpecifier, removeDuplicate],
  [parserDiagnostics.oldInitializer, useDesignator],
  [parserDiagnostics.labelWithoutStatement, addEmptyStatement],
  [preprocessorDiagnostics.noFinalNewline, addFinalNewline],
]);
