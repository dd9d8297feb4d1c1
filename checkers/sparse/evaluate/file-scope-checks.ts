/**
 * The first pass over a unit. Types are lazy, so a declaration that nothing uses is never looked at, yet some are wrong
 * all the same:
 *
 *     _Static_assert(sizeof(long) == 4, "");
 *     struct unused { int flag : 1; };
 *
 * The parser lists these, with its own diagnostics, as events. A header's parse is shared between units, so each unit
 * goes through the events here, in source order.
 */
import { declarationDiagnostics } from "../diagnostics/declarations.ts";
import { parserDiagnostics } from "../diagnostics/parser.ts";
import type { Position } from "../lex/position.ts";
import type { Token } from "../lex/token.ts";
import { canBeShadowed } from "../parse/declarations.ts";
import { NO_ENTRY } from "../parse/file-scope.ts";
import { NO_PARSE, NOTHING, type PlacedParse } from "../parse/parse.ts";
import { LocalField, type ParseEvent, type ScopeEntry } from "../parse/parser.ts";
import type * as syntax from "../parse/syntax.ts";
import { type Local, NO_NAME, Syntax } from "../parse/syntax.ts";
import { modifierWords, showType } from "../types/print.ts";
import { Modifier } from "../types/type.ts";
import { checkAssertion } from "./constants.ts";
import { declaredType } from "./declared-types.ts";
import { HeaderChecks } from "./header-checks.ts";
import { bitfieldWidth } from "./records.ts";
import { checkRedeclarations } from "./redeclarations.ts";
import { taggedType } from "./tags.ts";
import { alignmentValue } from "./type-attributes.ts";
import type { FunctionState, Unit } from "./unit.ts";

/** Gives counters for `--stats`. */
export function checkFileScope(unit: Unit, inMainFile: (position: Position) => boolean): Record<string, number> {
  const { parses, redefinedTags } = unit.scope;
  const findsShadows = unit.options.warnings.has("shadow");
  const headerChecks = new HeaderChecks(unit, replayEvent);
  let redefined = 0;
  for (let index = 0; index < parses.length; index++) {
    const placed = parses[index];
    const { parse, base } = placed;
    if (parse.eventCount > 0 || findsShadows) replayEvents(unit, placed, headerChecks, inMainFile);
    const end = index + 1 < parses.length ? parses[index + 1].base : unit.scope.count;
    while (redefined < redefinedTags.length && redefinedTags[redefined] <= end)
      checkRedefinedTag(unit, redefinedTags[redefined++]);
    // Only the parse of a header is kept.
    if (parse.id !== NO_PARSE || end === base) continue;
    const entries = parse.entries as readonly ScopeEntry[];
    if (!inMainFile(entries[0].position) && !inMainFile(entries[entries.length - 1].position)) continue;
    for (let offset = 0; offset < entries.length; offset++) {
      if (inMainFile(entries[offset].position)) checkEntryOfMainFile(unit, entries[offset], base + offset + 1);
    }
  }
  return headerChecks.counters;
}

function replayEvents(
  unit: Unit,
  placed: PlacedParse,
  headerChecks: HeaderChecks,
  inMainFile: (position: Position) => boolean,
): void {
  const { parse, base } = placed;
  const findsShadows = unit.options.warnings.has("shadow");
  let local = 0;
  const orders = parse.eventCount === 0 ? NOTHING : (headerChecks.doubtfulEvents(placed) ?? [...parse.events.keys()]);
  for (const order of orders) {
    if (findsShadows) local = checkShadows(unit, placed, local, order);
    const event = unit.scope.event(placed, order);
    if (inMainFile(event.owner) || !headerChecks.passes(event, base)) replayEvent(unit, event, base);
  }
  if (findsShadows) checkShadows(unit, placed, local, parse.eventCount);
}

/** Enough of the function around an assertion for its `__func__`. */
function stateWithin(unit: Unit, functionName: Token): FunctionState | undefined {
  return functionName === NO_NAME
    ? undefined
    : { name: unit.text(functionName), returnType: unit.types.bad, cases: [] };
}

function replayEvent(unit: Unit, event: ParseEvent, base: number): void {
  if (event.kind === "diagnostic") unit.diagnostics.add({ ...event.diagnostic, notes: [...event.diagnostic.notes] });
  else if (event.kind === "verbatim") unit.verbatim.push(event);
  else
    unit.within(base + event.horizon, event.owner, stateWithin(unit, event.functionName), () =>
      checkEagerly(unit, event.subject),
    );
}

/** `-Wshadow`, for the locals from index `start` on that precede the event number `order`. Gives where it stopped. */
function checkShadows(unit: Unit, { parse: { locals }, base }: PlacedParse, start: number, order: number): number {
  let index = start;
  for (; index < locals.length && locals[index + LocalField.EventsBefore] <= order; index += LocalField.Count) {
    const entry = unit.scope.find(locals[index + LocalField.Name], base + locals[index + LocalField.Horizon]);
    if (entry === NO_ENTRY) continue;
    const hidden = unit.scope.entry(entry) as Local;
    if (!canBeShadowed(hidden)) continue;
    unit.diagnostics.owner = locals[index + LocalField.Owner];
    unit.report(
      parserDiagnostics.shadow,
      locals[index + LocalField.Position],
      unit.text(locals[index + LocalField.Name]),
    );
    unit.diagnostics.note(hidden.position, "originally declared here");
    unit.diagnostics.owner = 0;
  }
  return index;
}

function checkRedefinedTag(unit: Unit, entry: number): void {
  const [first, second] = [unit.scope.entry(unit.scope.before(entry)), unit.scope.entry(entry)];
  if (first.kind !== Syntax.Tagged || second.kind !== Syntax.Tagged || second.tag === NO_NAME) return;
  // C23 allows a definition to be repeated, and `enum e : int;` only declares.
  if (unit.options.standard >= 2023 || first.definition?.fixedType !== undefined) return;
  const position = second.definition?.bodyPosition ?? second.position;
  unit.report(declarationDiagnostics.redefinition, position, showType(taggedType(unit, first)));
}

/** Unused enums and repeated typedefs are checked only in the main file; in headers that would take too long. */
function checkEntryOfMainFile(unit: Unit, entry: ScopeEntry, index: number): void {
  if (entry.kind === Syntax.Tagged && entry.keyword === "enum") {
    unit.within(index, entry.position, undefined, () => taggedType(unit, entry));
  } else if (entry.kind === Syntax.Declarator && entry.specifiers.isTypedef) {
    if (unit.scope.before(index) !== NO_ENTRY) checkRedeclarations(unit, index);
  }
}

/** Checks what may be at fault though nothing uses it. */
function checkEagerly(unit: Unit, subject: syntax.EagerCheck): void {
  if (subject.kind === Syntax.StaticAssertion) checkAssertion(unit, subject);
  else if (subject.kind === Syntax.Alignment) alignmentValue(unit, subject);
  else if (subject.kind === Syntax.Tagged) taggedType(unit, subject);
  else if (subject.kind === Syntax.Context) unit.lockSwitches.push({ horizon: unit.horizon, words: subject.words });
  else if (subject.width === undefined) reportStorageClass(unit, subject);
  else bitfieldWidth(unit, subject, declaredType(unit, subject));
}

function reportStorageClass(unit: Unit, typeName: syntax.Declarator): void {
  const { modifiers, isTypedef, position } = typeName.specifiers;
  const words = modifierWords(isTypedef ? Modifier.UserType : modifiers & (Modifier.Storage | Modifier.ThreadLocal));
  const text = `storage class in typename (${words.join(" ")} ${showType(declaredType(unit, typeName))})`;
  unit.report(parserDiagnostics.doubtfulSpecifiers, position, text);
}
