/** Compares a declaration with the earlier ones of its name, and reports a global that has none. */
import { declarationDiagnostics as say } from "../diagnostics/declarations.ts";
import { hasAttribute } from "../parse/attributes.ts";
import { NO_ENTRY } from "../parse/file-scope.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import { DIFFERENT_MODIFIERS, DIFFERENT_SIGNEDNESS, hiddenConflict, typeDifference } from "../types/difference.ts";
import { Modifier, restyled, type Type } from "../types/type.ts";
import { globalEntity } from "./names.ts";
import { isOverloadable } from "./overloads.ts";
import type { Entity, Unit } from "./unit.ts";

export function checkRedeclarations(unit: Unit, entry: number): void {
  const declarator = unit.scope.entry(entry) as syntax.Declarator;
  const { isTypedef } = declarator.specifiers;
  const { type } = globalEntity(unit, entry) as Entity;
  const { position } = declarator;
  const name = unit.text(declarator.name);
  let isDeclared = false;
  let isRedefined = false;
  for (let earlier = unit.scope.before(entry); earlier !== NO_ENTRY; earlier = unit.scope.before(earlier)) {
    const other = unit.scope.entry(earlier);
    if (other.kind !== Syntax.Declarator || other.specifiers.isTypedef !== isTypedef) continue;
    if (other.body !== undefined && other.specifiers.base.kind === Syntax.Inferred) continue;
    if (isOverloadable(unit, entry) && globalEntity(unit, earlier)?.variable !== globalEntity(unit, entry)?.variable)
      continue;
    isDeclared = true;
    if (!isRedefined) isRedefined = checkRedefinition(unit, declarator, other);
    const { type: otherType } = globalEntity(unit, earlier) as Entity;
    if (!checkAgreement(unit, declarator, type, other, otherType)) return;
  }
  const isExempt =
    type.modifiers & (Modifier.Static | Modifier.Register | Modifier.Inline | Modifier.ExternallyVisible) ||
    name === "main";
  if (isDeclared || isExempt || isTypedef) return;
  const isKept = unit.options.warnings.has("decl") && declarator.body !== undefined && hasAttribute(declarator, "used");
  unit.report(isKept ? say.keptButNotDeclared : say.notDeclared, position, name);
  unit.diagnostics.startsAt(declarator.specifiers.position);
}

/** False once it has been reported that two declarations of a name differ in type. */
export function checkAgreement(
  unit: Unit,
  declarator: syntax.Declarator,
  type: Type,
  earlier: syntax.Declarator,
  earlierType: Type,
): boolean {
  const ignored = Modifier.OfFunctionType;
  const differsInThreads = (type.modifiers ^ earlierType.modifiers) & Modifier.ThreadLocal;
  const difference =
    typeDifference(type, earlierType, ignored, ignored) ?? (differsInThreads ? DIFFERENT_MODIFIERS : undefined);
  const isEnumConflict = difference?.includes(DIFFERENT_SIGNEDNESS) && hiddenConflict(type, earlierType) !== undefined;
  if (difference === undefined || isEnumConflict) {
    checkSameType(unit, declarator, type, earlier, earlierType);
    return true;
  }
  const name = unit.text(declarator.name);
  unit.report(say.redeclared, declarator.position, name, difference);
  unit.noteType(declarator.position, "", restyled(type, type.modifiers, type.space, name));
  unit.diagnostics.note(earlier.position, "note: previously declared as:");
  unit.noteType(earlier.position, "", restyled(earlierType, earlierType.modifiers, earlierType.space, name));
  return false;
}

/** What sparse lets pass of two declarations that seem to agree, though compilers do not. */
function checkSameType(
  unit: Unit,
  declarator: syntax.Declarator,
  type: Type,
  earlier: syntax.Declarator,
  earlierType: Type,
): void {
  const name = unit.text(declarator.name);
  const { options } = unit;
  const conflict = hiddenConflict(type, earlierType);
  if (conflict !== undefined) {
    const { file, line } = unit.sources.locate(earlier.position);
    unit.report(say.conflicting, declarator.position, name, `${file}:${line}`, conflict);
  } else if (declarator.specifiers.isTypedef && options.pedantic && options.standard < 2011) {
    unit.report(say.repeatedTypedef, declarator.position, name);
    unit.diagnostics.note(earlier.position, "info: originally defined here");
  }
}

/** Whether both are definitions, which is then reported. */
export function checkRedefinition(unit: Unit, declarator: syntax.Declarator, earlier: syntax.Declarator): boolean {
  const name = unit.text(declarator.name);
  if (declarator.initializer !== undefined && earlier.initializer !== undefined) {
    const { file, line } = unit.sources.locate(earlier.position);
    unit.report(say.multipleInitializers, declarator.position, name, `${file}:${line}`);
    return true;
  }
  const isOnlyForInlining =
    (earlier.specifiers.modifiers & (Modifier.Extern | Modifier.Inline)) === (Modifier.Extern | Modifier.Inline);
  if (declarator.body === undefined || earlier.body === undefined || isOnlyForInlining) return false;
  unit.report(say.multipleDefinitions, declarator.position, name);
  unit.diagnostics.note(earlier.position, " the previous one is here");
  return true;
}
