/** Copies variables, and reads those whose value never changes. */
import { type Dereference, type Expression, ExpressionKind, Operator, type Variable } from "../types/tree.ts";
import { bitSize, byteSize, isInteger, Modifier, realPartOf, type Type, TypeKind, targetOf } from "../types/type.ts";
import { fromParts, partsOf } from "./complex.ts";
import { integer, numberOf } from "./constants.ts";
import { foldEarly, foldExpression } from "./expressions.ts";
import type { Folder } from "./folder.ts";

/** A larger initializer is not searched for a value. */
const SEARCHED_ENTRIES = 256;

export function copyOf(variable: Variable, initializer: Expression | undefined): Variable {
  const { name, position, type, modifiers, contexts, annotatedTypes } = variable;
  return { name, position, type, modifiers, initializer, contexts, annotatedTypes, cleanup: undefined };
}

/** An automatic variable gets a copy for each instance of its function; a static one is folded once, in place. */
export function declareVariable(folder: Folder, original: Variable): Variable {
  if (original.modifiers & (Modifier.Static | Modifier.TopLevel) && !folder.isEarly) {
    foldStatic(folder, original);
    return original;
  }
  const variable = copyOf(original, undefined);
  folder.instance.variables.set(original, variable);
  variable.initializer = original.initializer && foldExpression(folder, original.initializer);
  variable.cleanup = original.cleanup && foldExpression(folder, original.cleanup);
  const { size } = original;
  if (size !== undefined) variable.size = folder.host.diagnostics.quietly(() => foldExpression(folder, size));
  return variable;
}

export function foldStatic(folder: Folder, variable: Variable): void {
  if (variable.initializer === undefined || folder.foldedStatics.has(variable)) return;
  folder.foldedStatics.add(variable);
  variable.initializer = foldExpression(folder, variable.initializer);
}

/** The variable that an address lies in, and where. */
export function variableAt(address: Expression): { readonly variable: Variable; readonly offset: number } | undefined {
  for (let offset = 0, base = address; ; ) {
    if (base.kind === ExpressionKind.Address) return { variable: base.variable, offset };
    if (base.kind === ExpressionKind.MemberAddress) {
      offset += base.offset;
      base = base.base;
    } else if (
      base.kind === ExpressionKind.Binary &&
      base.operator === Operator.Add &&
      base.right.kind === ExpressionKind.Integer
    ) {
      offset += Number(numberOf(base.right));
      base = base.left;
    } else {
      return undefined;
    }
  }
}

/** The constant that a load gives, if the variable has one as its initializer and is never changed. */
export function knownValue(folder: Folder, { address, type, position }: Dereference): Expression | undefined {
  const place = type.modifiers & Modifier.Volatile || type.kind === TypeKind.Vector ? undefined : variableAt(address);
  const initializer = place?.variable.initializer;
  if (place === undefined || initializer === undefined || !keepsItsValue(folder, place.variable)) return undefined;
  let value = valueAt(initializer, place.offset, type);
  if (value !== undefined && folder.isEarly) value = foldQuietly(folder, place.variable, value);
  if (value?.kind === ExpressionKind.Integer) return { kind: value.kind, position, type, value: value.value };
  const parts = value?.type.kind === type.kind ? partsOf(value) : undefined;
  return parts && fromParts(position, type, parts);
}

/** Whether the variable still has the value of its initializer wherever it is read. */
function keepsItsValue(folder: Folder, variable: Variable): boolean {
  const isConst = (variable.type.modifiers & Modifier.Const) !== 0;
  if (variable.modifiers & Modifier.Assigned) return false;
  if (variable.modifiers & Modifier.Constexpr) return true;
  if (variable.modifiers & Modifier.Addressable) {
    // GCC reads any constant for a static initializer, and sparse only strings.
    const isRead =
      variable.initializer?.kind === ExpressionKind.String || (folder.host.options.emit === "llvm" && !folder.isEarly);
    return isConst && isRead && !(variable.modifiers & Modifier.Weak);
  }
  return (
    isConst || !(folder.isEarly || (variable.modifiers & Modifier.TopLevel && folder.host.mayBeWrittenLater(variable)))
  );
}

/** The initializer will be folded again in its turn, and report then. */
function foldQuietly(folder: Folder, variable: Variable, value: Expression): Expression {
  const { initializer } = variable;

  // It may mention its own variable.
  variable.initializer = undefined;
  const folded = folder.host.diagnostics.quietly(() => foldEarly(folder, value));
  variable.initializer = initializer;

  return folded;
}

function isSameShape(first: Type, second: Type): boolean {
  return (
    bitSize(first) === bitSize(second) &&
    first.plain.bitOffset === second.plain.bitOffset &&
    realPartOf(first).format === realPartOf(second).format &&
    (first.kind === TypeKind.Complex) === (second.kind === TypeKind.Complex)
  );
}

function storedBits(type: Type): number {
  return type.kind === TypeKind.Bitfield ? type.plain.bits : byteSize(type) * 8;
}

function valueAt(initializer: Expression, offset: number, type: Type): Expression | undefined {
  if (initializer.kind === ExpressionKind.String) {
    const isCharacter =
      bitSize(type) === 8 &&
      bitSize(targetOf(initializer.type)) === 8 &&
      offset >= 0 &&
      offset < initializer.value.length;
    return isCharacter ? integer(initializer.position, type, BigInt(initializer.value.charCodeAt(offset))) : undefined;
  }
  if (initializer.kind !== ExpressionKind.Aggregate) {
    return offset === 0 && isSameShape(initializer.type, type) ? initializer : undefined;
  }
  if (initializer.entries.length > SEARCHED_ENTRIES) return undefined;
  const end = offset + byteSize(type);
  const first = offset * 8 + type.plain.bitOffset;
  const entry = initializer.entries.findLast((other) => {
    const start = other.offset * 8 + other.type.plain.bitOffset;
    return start < first + storedBits(type) && first < start + other.count * storedBits(other.type);
  });
  if (entry === undefined && (isInteger(type) || type.kind === TypeKind.Pointer)) {
    return offset >= 0 && end <= byteSize(initializer.type) ? integer(initializer.position, type, 0n) : undefined;
  }
  const isExact =
    entry !== undefined && (offset - entry.offset) % byteSize(entry.type) === 0 && isSameShape(entry.type, type);
  return isExact ? entry.value : undefined;
}
