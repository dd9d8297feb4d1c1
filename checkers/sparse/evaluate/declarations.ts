/** Checks the definitions at file scope and the declarations in blocks. */

import { cannotCompile } from "../diagnostics/back-end.ts";
import { declarationDiagnostics as say } from "../diagnostics/declarations.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import {
  type Declaration,
  type Expression,
  ExpressionKind,
  type FunctionBody,
  StatementKind,
  type Variable,
} from "../types/tree.ts";
import { completed, isIncomplete, Modifier, Trait, TypeKind } from "../types/type.ts";
import { callOf } from "./calls.ts";
import { baseType } from "./declared-types.ts";
import { evaluateExpression } from "./expressions.ts";
import { evaluateFunction } from "./functions.ts";
import { initialize } from "./initializers.ts";
import { globalEntity, inferringValue, localEntity } from "./names.ts";
import { checkAgreement, checkRedeclarations, checkRedefinition } from "./redeclarations.ts";
import { sizeExpression } from "./type-queries.ts";
import type { Entity, Unit } from "./unit.ts";
import { captureLengths } from "./variable-lengths.ts";

export interface Definition {
  readonly variable: Variable;
  readonly body: FunctionBody | undefined;
}

/** The last entry that the initializer of an entry can see: it may itself declare tags and enumerators. */
function horizonAfter(unit: Unit, entry: number): number {
  let horizon = entry;
  while (horizon < unit.scope.count && unit.scope.entry(horizon + 1).kind !== Syntax.Declarator) horizon++;
  return horizon;
}

/** Once; it is done before its turn where the length of an array is needed. */
export function initializeGlobal(unit: Unit, entry: number): void {
  const { initializer, position } = unit.scope.entry(entry) as syntax.Declarator;
  if (initializer === undefined || unit.initialized.has(entry)) return;
  unit.initialized.add(entry);
  const { variable, type } = globalEntity(unit, entry) as Entity;
  unit.within(horizonAfter(unit, entry), position, undefined, () =>
    initialize(unit, variable as Variable, type, initializer, unit.inferringValues.get(entry)),
  );
}

export function evaluateDefinition(unit: Unit, entry: number): Definition {
  const declarator = unit.scope.entry(entry) as syntax.Declarator;
  const entity = globalEntity(unit, entry) as Entity;
  const variable = entity.variable as Variable;
  // A typedef name can make a prototype look like the definition of an object.
  if (
    entity.type.kind === TypeKind.Function &&
    entity.type.modifiers & Modifier.Extern &&
    declarator.body === undefined
  )
    return { variable, body: undefined };
  return unit.within(entry, declarator.position, undefined, () => {
    completed(entity.type);
    initializeGlobal(unit, entry);
    const body = declarator.body && evaluateFunction(unit, declarator, entity, unit.sources.bodyOf(entry));
    checkRedeclarations(unit, entry);
    return { variable, body };
  });
}

export function evaluateLocalDeclaration(
  unit: Unit,
  { position, specifiers, declarators }: syntax.Declaration,
): Declaration {
  const variables: Variable[] = [];
  if (declarators.length === 0) baseType(unit, specifiers);
  for (const declarator of declarators) {
    const variable = declareLocal(unit, declarator, variables);
    if (variable !== undefined) variables.push(variable);
  }
  return { kind: StatementKind.Declaration, position, variables };
}

/** Gives the object that it defines, if any. The variables that hold the lengths of its arrays go to `before`. */
function declareLocal(unit: Unit, declarator: syntax.Declarator, before: Variable[]): Variable | undefined {
  const { specifiers, initializer, earlier } = declarator;
  const value = inferringValue(unit, declarator);
  const entity = localEntity(unit, declarator, value?.type) as Entity;
  const { variable, type } = entity;
  if (unit.compiles) {
    before.push(...captureLengths(unit, type));
    if (variable !== undefined) unit.localDeclarators.set(variable, declarator);
    if (specifiers.modifiers & Modifier.Register && declarator.rare?.linkage?.has("asm"))
      unit.report(cannotCompile, declarator.position, `the register variable '${type.label}'`);
  }
  if (earlier !== undefined) checkRedefinition(unit, declarator, earlier);
  if (specifiers.isTypedef && earlier?.specifiers.isTypedef)
    checkAgreement(unit, declarator, type, earlier, unit.entities.get(earlier)?.type ?? type);
  if (variable === undefined || variable.modifiers & Modifier.TopLevel) return undefined;
  if (declarator.body !== undefined) {
    unit.bodies.set(variable, evaluateFunction(unit, declarator, entity, declarator.body.block as syntax.Block));
    unit.extraFunctions.add(variable);
    return undefined;
  }
  if (isIncomplete(type)) unit.report(say.badType, declarator.position, `'${type.label}' has incomplete type`);
  if (initializer !== undefined) initialize(unit, variable, type, initializer, value);
  const cleanup = declarator.rare?.cleanup ?? specifiers.rare?.cleanup;
  if (cleanup !== undefined) variable.modifiers |= Modifier.Cleanup;
  if (unit.options.needsWholeGraph) {
    variable.cleanup = cleanup && cleanupCall(unit, variable, cleanup);
    if (type.plain.traits & Trait.VariableLength) variable.size = sizeExpression(unit, type, declarator.position);
  }
  return type.kind === TypeKind.Bad ? undefined : variable;
}

/** The call is the compiler's own, so the checks on what users write do not apply to it. */
function cleanupCall(unit: Unit, variable: Variable, name: syntax.Expression): Expression | undefined {
  const { position } = variable;
  const address: Expression = {
    kind: ExpressionKind.Address,
    position,
    type: unit.types.pointerTo(variable.type),
    variable,
  };
  const call = unit.diagnostics.quietly(() => callOf(unit, evaluateExpression(unit, name), position, 1, () => address));
  variable.modifiers |= Modifier.Addressable;
  return call.kind === ExpressionKind.Call || unit.compiles ? call : undefined;
}
