/** Matches the labels of a function with their uses. */
import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import type { Position } from "../lex/position.ts";
import { Punctuator, type Token } from "../lex/token.ts";
import type { NamedLoop } from "./named-loops.ts";
import type { Parser } from "./parser.ts";
import type { Label } from "./syntax.ts";

/** The body of a function or of a statement expression. A jump may leave one, but not enter it. */
export interface Region {
  readonly outer: Region | undefined;
}

interface LabelState {
  readonly label: Label;
  home: Region | undefined;
  /** Those before the definition. */
  readonly earlyUses: { readonly position: Position; readonly region: Region }[];
}

export class FunctionLabels {
  region: Region = { outer: undefined };
  readonly all: LabelState[] = [];
  readonly byName = new Map<Token, LabelState>();
  /** What each `__label__` in scope hides. */
  readonly hidden: [Token, LabelState | undefined][] = [];
  readonly addressed: Label[] = [];
  readonly namedLoops: NamedLoop[] = [];
  hasComputedGoto = false;

  /** Ends the scope of the local labels after the first `count`. */
  leaveBlock(count: number): void {
    while (this.hidden.length > count) {
      const [name, outer] = this.hidden.pop() as [Token, LabelState | undefined];
      if (outer === undefined) this.byName.delete(name);
      else this.byName.set(name, outer);
    }
  }
}

function create(parser: Parser, labels: FunctionLabels): LabelState {
  const label = { name: parser.token, position: parser.position, definedAt: 0, used: false, isFaulty: false };
  const state = { label, home: undefined, earlyUses: [] };
  labels.all.push(state);
  labels.byName.set(parser.token, state);
  return state;
}

/** Consumes the label's name. */
function take(parser: Parser, labels: FunctionLabels): LabelState {
  const state = labels.byName.get(parser.token) ?? create(parser, labels);
  parser.advance();
  return state;
}

export function useLabel(parser: Parser, position: Position, use: "jump" | "address"): Label {
  const labels = parser.labels ?? new FunctionLabels();
  const isReserved = parser.isReserved(parser.token);
  if (isReserved) parser.report(say.reservedWord, parser.position, parser.show());
  const state = take(parser, labels);
  const { label, home } = state;
  label.used = true;
  label.isFaulty ||= isReserved;
  if (home === undefined) state.earlyUses.push({ position, region: labels.region });
  else if (!isWithin(labels.region, home)) reportIntrusion(parser, label, position);
  if (use === "address" && !labels.addressed.includes(label)) labels.addressed.push(label);
  return label;
}

export function defineLabel(parser: Parser, labels: FunctionLabels): Label | undefined {
  const position = parser.position;
  const state = take(parser, labels);
  const { label } = state;
  if (label.definedAt !== 0) {
    parser.report(say.badLabel, position, `label '${parser.spellings.text(label.name)}' redefined`);
    return undefined;
  }
  label.definedAt = position;
  state.home = labels.region;
  const intruder = state.earlyUses.find(({ region }) => !isWithin(region, labels.region));
  if (intruder !== undefined) reportIntrusion(parser, label, intruder.position);
  return label;
}

/** '__label__' identifier (',' identifier)* ';' */
export function parseLocalLabels(parser: Parser, labels: FunctionLabels): void {
  parser.advance();
  while (parser.isIdentifier(parser.token)) {
    labels.hidden.push([parser.token, labels.byName.get(parser.token)]);
    create(parser, labels).label.used = true;
    parser.advance();
    if (!parser.accept(Punctuator.Comma)) break;
  }
  parser.expect(Punctuator.Semicolon, "at end of label declaration");
}

function isWithin(inner: Region | undefined, outer: Region): boolean {
  return inner !== undefined && (inner === outer || isWithin(inner.outer, outer));
}

/** At the end of a function. A label that is never defined is reported later, if the function is used. */
export function checkLabels(parser: Parser, labels: FunctionLabels): void {
  for (const { label } of labels.all) {
    if (!label.used && label.definedAt !== 0)
      parser.report(say.unusedLabel, label.definedAt, parser.spellings.text(label.name));
  }
}

function reportIntrusion(parser: Parser, label: Label, position: Position): void {
  const name = parser.spellings.text(label.name);
  const { notes } = parser.report(say.badLabel, position, `label '${name}' used outside statement expression`);
  notes.push({ position: label.definedAt, text: `   label '${name}' defined here` });
  label.isFaulty = true;
}
