/** Gathers what all the declarations of a function say about locks. */
import type { Token } from "../lex/token.ts";
import { NO_ENTRY } from "../parse/file-scope.ts";
import { Syntax } from "../parse/syntax.ts";
import type { Variable } from "../types/tree.ts";
import { type Type, TypeKind, viewOf } from "../types/type.ts";
import { globalEntity } from "./names.ts";
import type { Unit } from "./unit.ts";

/** To be asked only after all other checks, since the faults of a declaration that is first met here go unreported. */
export function annotatedTypes(unit: Unit, name: Token, variable: Variable): Type[] {
  const types = new Set([variable.type]);
  for (let entry = unit.scope.find(name); entry !== NO_ENTRY; entry = unit.scope.before(entry)) {
    const declared = unit.scope.entry(entry);
    const type = unit.diagnostics.quietly(() => globalEntity(unit, entry)?.type);
    if (declared.kind !== Syntax.Declarator || type?.kind !== TypeKind.Function) continue;
    types.add(type);
    const words = declared.body && unit.lockSwitches.findLast(({ horizon }) => horizon < entry)?.words;
    if (words?.[0] !== "unchecked") continue;
    const view = viewOf(type, type.modifiers, type.space);
    view.contexts = [{ lock: "", words, entry: 0, exit: 0 }];
    types.add(view);
  }
  return [...types].filter(({ contexts }) => contexts.length > 0);
}
