/** Checks the bodies of functions. That of an inline function waits until a call of it is folded. */
import { declarationDiagnostics as say } from "../diagnostics/declarations.ts";
import { NO_ENTRY } from "../parse/file-scope.ts";
import { isLoneTypedef } from "../parse/functions.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import { type FunctionBody, type Statement, StatementKind, type Variable } from "../types/tree.ts";
import { completed, isIncomplete, Modifier, signatureOf, TypeKind, targetOf } from "../types/type.ts";
import { implicitCast } from "./conversions.ts";
import { adjusted, declaredType, labelled } from "./declared-types.ts";
import { globalEntity, newVariable } from "./names.ts";
import { isOverloadable } from "./overloads.ts";
import { placeOf } from "./places.ts";
import { evaluateBlock } from "./statements.ts";
import type { Entity, Unit } from "./unit.ts";
import { captureLengths } from "./variable-lengths.ts";

export function evaluateFunction(
  unit: Unit,
  declarator: syntax.Declarator,
  entity: Entity,
  block: syntax.Block,
): FunctionBody {
  const variable = entity.variable as Variable;
  const returnType = completed(targetOf(entity.type));
  const types = signatureOf(entity.type).parameters;
  // A lone parameter whose type is a typedef of void is none.
  const written = (declarator.derivation as syntax.FunctionDerivation).parameters.slice(0, types.length);
  const onEntry: Variable[] = [];
  const parameters = written.map((parameter, index) => {
    if (isLoneTypedef(written) && unit.options.standard < 2023)
      unit.report(say.badType, parameter.position, "no identifier for function argument");
    const type = labelled(unit, types[index], parameter.name, Modifier.None);
    if (isIncomplete(type))
      unit.report(say.badType, parameter.namePosition, `parameter '${type.label}' has incomplete type`);
    const object = newVariable(
      type.label,
      parameter.position,
      type,
      parameter.specifiers.modifiers & Modifier.Register,
    );
    unit.entities.set(parameter, { type, variable: object, value: undefined });
    if (unit.compiles) onEntry.push(...redeclareParameter(unit, parameter, object));
    return object;
  });
  if (isIncomplete(returnType)) unit.report(say.badType, declarator.position, "return type is incomplete");
  const state = { name: variable.name, returnType, cases: [] };
  const body = unit.within(unit.horizon, declarator.position, state, () => evaluateBlock(unit, block));
  const entry: Statement = { kind: StatementKind.Declaration, position: body.position, variables: onEntry };
  const whole = onEntry.length === 0 ? body : { ...body, statements: [entry, ...body.statements] };
  return { variable, returnType, end: block.end ?? block.position, parameters, body: whole };
}

/**
 * Within the body a parameter may have another type than it is passed in: one whose lengths depend on the parameters
 * before it, or an old-style `float`. It is then a variable that the argument initialises. Gives all that this declares.
 */
function redeclareParameter(unit: Unit, parameter: syntax.Declarator, passed: Variable): Variable[] {
  const { position, derivation, name } = parameter;
  const { diagnostics } = unit;
  const written = diagnostics.quietly(() => declaredType(unit, { ...parameter, isParameter: false }));
  const lengths = diagnostics.quietly(() => captureLengths(unit, written));
  if (lengths.length === 0 && (written.kind !== TypeKind.Float || written.plain === passed.type.plain)) return [];
  const type = labelled(unit, adjusted(unit, written, derivation), name, Modifier.None);
  const variable = newVariable(passed.name, position, type, Modifier.None);
  variable.initializer = implicitCast(placeOf(unit, passed, passed.type, position), type);
  unit.entities.set(parameter, { type, variable, value: undefined });
  return [...lengths, variable];
}

/** Whether a copy of the body would do something else: it has a frame, variable arguments or a table of labels of its own. */
export function needsOwnFrame(unit: Unit, callee: Variable): boolean {
  const entry = definingEntry(unit, callee);
  const { variadic, isUnknown } = signatureOf(callee.type);
  if (entry === NO_ENTRY || (variadic && !isUnknown)) return true;
  const text = Array.from((unit.scope.entry(entry) as syntax.Declarator).body?.tokens ?? [], (token) =>
    unit.text(token),
  );
  return /goto \*|alloca\b|setjmp\b|__builtin_(?:return|frame)_address/.test(text.join(" "));
}

function definingEntry(unit: Unit, variable: Variable): number {
  let entry = unit.scope.find(unit.sources.spellings.identifier(variable.name));
  while (
    entry !== NO_ENTRY &&
    ((unit.scope.entry(entry) as syntax.Declarator).body === undefined ||
      (isOverloadable(unit, entry) && globalEntity(unit, entry)?.variable !== variable))
  )
    entry = unit.scope.before(entry);
  return entry;
}

export function isDefinedInline(unit: Unit, variable: Variable): boolean {
  const entry =
    unit.linked.get(unit.sources.spellings.identifier(variable.name))?.variable === variable
      ? definingEntry(unit, variable)
      : NO_ENTRY;
  return (
    entry !== NO_ENTRY && ((unit.scope.entry(entry) as syntax.Declarator).specifiers.modifiers & Modifier.Inline) !== 0
  );
}

export function inlineBody(unit: Unit, callee: Variable): FunctionBody | undefined {
  if (!unit.bodies.has(callee)) {
    const entry = definingEntry(unit, callee);
    unit.bodies.set(callee, entry === NO_ENTRY ? undefined : evaluateEntry(unit, entry));
  }
  return unit.bodies.get(callee);
}

function evaluateEntry(unit: Unit, entry: number): FunctionBody {
  const declarator = unit.scope.entry(entry) as syntax.Declarator;
  const entity = globalEntity(unit, entry) as Entity;
  return unit.within(entry, declarator.position, undefined, () =>
    evaluateFunction(unit, declarator, entity, unit.sources.bodyOf(entry)),
  );
}

/**
 * Whether an inline function defined after a static variable mentions it. Such a body may not be checked yet, and may
 * assign it.
 */
export function mayBeWrittenLater(unit: Unit, variable: Variable): boolean {
  const { scope, inlineMentions } = unit;
  const name = unit.sources.spellings.identifier(variable.name);
  let first = scope.find(name);
  if (first === NO_ENTRY) return false;
  while (scope.before(first) !== NO_ENTRY) first = scope.before(first);
  for (
    inlineMentions.from = Math.min(inlineMentions.from, scope.count);
    inlineMentions.from > first;
    inlineMentions.from--
  ) {
    const later = scope.entry(inlineMentions.from);
    if (later.kind !== Syntax.Declarator || !(later.specifiers.modifiers & Modifier.Inline)) continue;
    for (const token of later.body?.tokens ?? []) {
      if (!inlineMentions.last.has(token)) inlineMentions.last.set(token, inlineMentions.from);
    }
  }
  return (inlineMentions.last.get(name) ?? NO_ENTRY) > first;
}
