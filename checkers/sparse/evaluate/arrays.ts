/** Array types. A length is worked out when it is first needed, and may come from an initializer. */
import { declarationDiagnostics as say } from "../diagnostics/declarations.ts";
import { numberOf } from "../fold/constants.ts";
import { foldEarly } from "../fold/expressions.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import { ExpressionKind } from "../types/tree.ts";
import {
  alignmentOf,
  byteSize,
  completed,
  Modifier,
  restyled,
  Trait,
  Type,
  TypeKind,
  targetOf,
} from "../types/type.ts";
import { evaluateValue } from "./expressions.ts";
import type { Unit } from "./unit.ts";

export function arrayType(unit: Unit, element: Type, derivation: syntax.ArrayDerivation): Type {
  const { length, position } = derivation;
  const type = new Type(TypeKind.Array);
  type.target = restyled(element, element.modifiers & ~Modifier.Inherited, "");
  type.pending = unit.deferred(() => {
    completed(element);
    const written = length && evaluateValue(unit, length);
    const count = written && foldEarly(unit.folder, written);
    if (count?.kind === ExpressionKind.Integer) {
      type.length = Number(numberOf(count));
    } else if (written?.kind === ExpressionKind.Invalid) {
      if (length?.kind !== Syntax.Missing) unit.report(say.notConstantType, written.position);
      type.length = 0;
    } else if (written !== undefined) {
      const isMeasured = unit.options.warnings.has("vla") && unit.measuredArrays.has(derivation);
      unit.report(isMeasured ? say.measuredVariableLength : say.variableLength, written.position);
      unit.variableLengths.set(type, written);
      type.traits |= Trait.VariableLength;
    }
    setLength(type, type.length);
    type.traits |= element.plain.traits & Trait.VariableLength;
    if (element.plain.traits & Trait.Flexible) unit.report(say.arrayOfFlexible, position);
  });
  return restyled(type, element.modifiers & Modifier.Inherited, element.space);
}

export function setLength(array: Type, length: number): void {
  const size = byteSize(targetOf(array));
  array.length = length;
  array.bits = length < 0 || size < 0 ? -1 : length * size * 8;
  array.alignment = alignmentOf(targetOf(array));
}

export function arrayOf(element: Type, length: number): Type {
  const type = new Type(TypeKind.Array);
  type.target = element;
  setLength(type, length);
  return type;
}

export function lacksLength(type: Type): boolean {
  return type.kind === TypeKind.Array && completed(type).length < 0 && !(type.plain.traits & Trait.VariableLength);
}
