/** The first value of a static object: its bytes, with holes for the addresses that the linker fills in. */
import { integerOperation, numberOf } from "../fold/constants.ts";
import { isAutomatic, isSigned, width } from "../ir/operations.ts";
import {
  Composing,
  type Expression,
  ExpressionKind,
  Operator,
  type StringLiteral,
  type Variable,
} from "../types/tree.ts";
import { byteSize, isInteger, isScalar, Modifier, type Type, TypeKind, targetOf } from "../types/type.ts";
import { encodeFloat, quoted } from "./literals.ts";
import { refuse } from "./refusal.ts";
import type { Symbols } from "./symbols.ts";

/** A number, plus an address, less another. Only labels make sense as the last. */
interface Sum {
  readonly number: bigint;
  readonly plus?: Variable | string;
  readonly minus?: string;
}

/** A constant as LLVM spells it. */
export interface Data {
  readonly type: string;
  readonly text: string;
}

/** The address of a label that no path leads to. */
export const LOST_LABEL = "inttoptr (i64 1 to ptr)";
const MOST_BYTES = 256 << 20;
const LONG_ZEROS = /(\0{64,})/;

function notConstant({ position }: Expression): never {
  return refuse("a static initializer that is not a constant", position);
}

class ObjectBytes {
  private bytes = Buffer.alloc(0);
  private readonly holes = new Map<number, { readonly size: number; readonly data: Data }>();
  /** Of what has been written, which may lie beyond the type's: a flexible array takes what it is given. */
  private end = 0;

  constructor(private readonly symbols: Symbols) {}

  print(size: number): Data {
    const parts: Data[] = [];
    let done = 0;
    const addBytes = (end: number): void => {
      const runs = this.bytes.toString("latin1", done, end).split(LONG_ZEROS);
      runs.forEach((run, index) => {
        const text = index % 2 === 0 ? `c${quoted(run)}` : "zeroinitializer";
        if (run !== "") parts.push({ type: `[${run.length} x i8]`, text });
      });
    };
    for (const [offset, { size, data }] of [...this.holes].sort(([one], [other]) => one - other)) {
      addBytes(offset);
      parts.push(data);
      done = offset + size;
    }
    addBytes(this.end);
    if (size > this.end || parts.length === 0)
      parts.push({ type: `[${size - this.end} x i8]`, text: "zeroinitializer" });
    if (parts.length === 1) return parts[0];
    const list = (show: (part: Data) => string): string => `<{ ${parts.map(show).join(", ")} }>`;
    return { type: list(({ type }) => type), text: list(({ type, text }) => `${type} ${text}`) };
  }

  write(offset: number, type: Type, value: Expression): void {
    switch (value.kind) {
      case ExpressionKind.Aggregate:
        for (const entry of value.entries) {
          for (let index = 0; index < entry.count; index++)
            this.write(offset + entry.offset + index * byteSize(entry.type), entry.type, entry.value);
        }
        break;
      case ExpressionKind.String:
        this.writeString(offset, byteSize(type) < 0 ? value.type : type, value);
        break;
      case ExpressionKind.Float:
        this.writeBits(offset, type, encodeFloat(value.value, value.type));
        break;
      case ExpressionKind.Composition: {
        if (value.how !== Composing.Complex && value.how !== Composing.Splat) notConstant(value);
        const part = targetOf(type);
        for (let index = 0; index * byteSize(part) < byteSize(type); index++)
          this.write(offset + index * byteSize(part), part, value.operands[index] ?? value.operands[0]);
        break;
      }
      case ExpressionKind.Dereference:
        this.copy(offset, value);
        break;
      default:
        if (value.kind === ExpressionKind.Cast && keepsBits(value.operand.type, type))
          this.write(offset, value.operand.type, value.operand);
        else this.writeSum(offset, type, value);
    }
  }

  /** Makes room, and forgets the addresses that were there. */
  private claim(offset: number, size: number): void {
    const end = offset + size;
    if (end > MOST_BYTES) refuse(`an initializer that reaches beyond ${MOST_BYTES >> 20} MiB`);
    if (offset < this.end && this.holes.size > 0) for (let at = offset - 7; at < end; at++) this.dropHole(at, offset);
    if (end > this.bytes.length) this.bytes = Buffer.concat([this.bytes], Math.max(end, this.bytes.length * 2));
    this.end = Math.max(this.end, end);
  }

  private dropHole(at: number, ifBeyond: number): void {
    if (at + (this.holes.get(at)?.size ?? 0) > ifBeyond) this.holes.delete(at);
  }

  private writeBits(offset: number, type: Type, number: bigint): void {
    const isField = type.kind === TypeKind.Bitfield;
    const shift = BigInt(type.plain.bitOffset);
    const size = isField ? Math.ceil((type.plain.bitOffset + width(type)) / 8) : byteSize(type);
    const mask = isField ? ((1n << BigInt(width(type))) - 1n) << shift : -1n;
    const first = type.plain.bitOffset >> 3;
    this.claim(offset + first, size - first);
    for (let index = first; index < size; index++) {
      const byteOf = (bits: bigint): number => Number((bits >> BigInt(index * 8)) & 0xffn);
      this.bytes[offset + index] = (this.bytes[offset + index] & ~byteOf(mask)) | byteOf((number << shift) & mask);
    }
  }

  private writeString(offset: number, type: Type, { value, elements }: StringLiteral): void {
    const size = byteSize(targetOf(type));
    const count = Math.min(value.length + 1, type.plain.length);
    this.claim(offset, count * size);
    for (let index = 0; index < count; index++) {
      const element = (elements === undefined ? value.charCodeAt(index) : elements[index]) || 0;
      this.bytes.writeUIntLE(element % 256 ** size, offset + index * size, size);
    }
  }

  /** From a compound literal, or from a constant object, as GCC allows. */
  private copy(offset: number, load: Extract<Expression, { kind: ExpressionKind.Dereference }>): void {
    const { address, type } = load;
    if (address.kind === ExpressionKind.CompoundLiteral && address.variable.initializer !== undefined) {
      this.write(offset, type, address.variable.initializer);
      return;
    }
    const { plus: variable, number } = this.sumOf(address);
    if (
      typeof variable !== "object" ||
      !(type.modifiers & Modifier.Const || variable.name === "") ||
      type.kind === TypeKind.Bitfield
    )
      notConstant(load);
    const { initializer } = variable;
    const source = new ObjectBytes(this.symbols);
    // It may mention itself.
    variable.initializer = undefined;
    source.write(0, variable.type, initializer ?? notConstant(load));
    variable.initializer = initializer;
    const [start, size] = [Number(number), byteSize(type)];
    if (start < 0) notConstant(load);
    this.claim(offset, size);
    Buffer.concat([source.bytes.subarray(start)], size).copy(this.bytes, offset);
    for (const [at, hole] of source.holes)
      if (at >= start && at < start + size) this.holes.set(offset + at - start, hole);
  }

  private writeSum(offset: number, type: Type, value: Expression): void {
    const { number, plus, minus } = this.sumOf(value);
    this.writeBits(offset, type, plus === undefined ? number : 0n);
    if (plus === undefined) return;
    if (type.kind === TypeKind.Bitfield) notConstant(value);
    const base = typeof plus === "string" ? plus : this.symbols.addressOf(plus);
    const address = number === 0n ? base : `getelementptr (i8, ptr ${base}, i64 ${BigInt.asIntN(64, number)})`;
    let data = { type: "ptr", text: address };
    if (minus !== undefined) {
      const difference = `sub (i64 ptrtoint (ptr ${address} to i64), i64 ptrtoint (ptr ${minus} to i64))`;
      const bits = width(type);
      data = { type: `i${bits}`, text: bits === 64 ? difference : `trunc (i64 ${difference} to i${bits})` };
    }
    this.holes.set(offset, { size: byteSize(type), data });
  }

  private sumOf(value: Expression): Sum {
    switch (value.kind) {
      case ExpressionKind.Integer:
        return { number: numberOf(value) };
      case ExpressionKind.Address:
      case ExpressionKind.CompoundLiteral:
        if (isAutomatic(value.variable) || value.variable.modifiers & Modifier.ThreadLocal) notConstant(value);
        return { number: 0n, plus: value.variable };
      case ExpressionKind.LabelAddress:
        return { number: 0n, plus: this.symbols.labels.get(value.label) ?? LOST_LABEL };
      case ExpressionKind.MemberAddress: {
        const base = this.sumOf(value.base);
        return { ...base, number: base.number + BigInt(value.offset) };
      }
      case ExpressionKind.Cast:
        return converted(this.sumOf(value.operand), value.type) ?? notConstant(value);
      case ExpressionKind.Binary: {
        const sum = combined(value.operator, this.sumOf(value.left), this.sumOf(value.right));
        return (sum && converted(sum, value.type)) ?? notConstant(value);
      }
      default:
        return notConstant(value);
    }
  }
}

function keepsBits(from: Type, to: Type): boolean {
  if (from.kind === TypeKind.Pointer && to.kind === TypeKind.Pointer) return true;
  return from.plain === to.plain || from.kind === TypeKind.Vector || to.kind === TypeKind.Vector;
}

function converted(sum: Sum, type: Type): Sum | undefined {
  const bits = width(type);
  if (!isInteger(type) && type.kind !== TypeKind.Pointer) return undefined;
  if (sum.plus !== undefined)
    return bits === 64 || (sum.minus !== undefined && bits >= 8 && bits < 64) ? sum : undefined;
  if (type.kind === TypeKind.Bool) return { number: BigInt(sum.number !== 0n) };
  return { number: isSigned(type) ? BigInt.asIntN(bits, sum.number) : BigInt.asUintN(bits, sum.number) };
}

function combined(operator: Operator, left: Sum, right: Sum): Sum | undefined {
  if (operator === Operator.Add && (left.plus === undefined || right.plus === undefined))
    return { ...left, ...right, number: left.number + right.number };
  if (operator === Operator.Subtract) {
    const number = left.number - right.number;
    if (right.plus === undefined) return { ...left, number };
    if (left.minus !== undefined || right.minus !== undefined) return undefined;
    if (left.plus === right.plus) return { number };
    return typeof left.plus === "string" && typeof right.plus === "string"
      ? { ...left, number, minus: right.plus }
      : undefined;
  }
  const isDefined = right.number > 0n && right.number < 2n ** 31n;
  const areNumbers = left.plus === undefined && right.plus === undefined;
  return areNumbers && isDefined ? { number: integerOperation(operator, left.number, right.number) } : undefined;
}

export function initialData({ type, initializer }: Variable, symbols: Symbols): Data {
  // An array that is never given a length has one element.
  const size = byteSize(byteSize(type) < 0 && type.kind === TypeKind.Array ? targetOf(type) : type);
  if (size < 0) refuse("an object whose type is incomplete");
  if (initializer?.kind === ExpressionKind.Integer && isScalar(type) && [1, 2, 4, 8].includes(size))
    return { type: `i${size * 8}`, text: String(BigInt.asIntN(size * 8, initializer.value)) };
  const bytes = new ObjectBytes(symbols);
  if (initializer !== undefined) bytes.write(0, type, initializer);
  return bytes.print(size);
}
