/**
 * Translates the graph of one function, instruction by instruction. A phi is a slot that its sources store to, since
 * they need not lie in its predecessors; LLVM's own passes make registers of those again.
 */
import { isBuiltin } from "../evaluate/builtin-signatures.ts";
import { isComparison, isConversion, isIntegerBinary, isIntegerComparison, Opcode } from "../ir/opcode.ts";
import { isAutomatic } from "../ir/operations.ts";
import type { Procedure } from "../ir/procedure.ts";
import { type Block, currentBlock, Flag, Intrinsic, type Value } from "../ir/value.ts";
import type { Real } from "../language/real.ts";
import { type Asm, type Call, Composing, type Composition, type Operator, type Variable } from "../types/tree.ts";
import { byteSize, preferredAlignmentOf, roundUp, type Type, TypeKind, targetOf } from "../types/type.ts";
import { applyConversion, isNonZero, operate } from "./arithmetic.ts";
import { translateAsm } from "./asm.ts";
import { AtomicObject } from "./atomics.ts";
import { allocate, translateBuiltin } from "./builtins.ts";
import { type Convention, conventionOf, makeCall, receiveArguments, returnValue } from "./calls.ts";
import { Code, constant, type Operand, typed } from "./code.ts";
import { convertComplex, fromParts, operateOnComplex } from "./complex.ts";
import { LOST_LABEL } from "./data.ts";
import { floatLiteral } from "./literals.ts";
import { Refusal, refuse } from "./refusal.ts";
import { labelOf, translateSwitch } from "./switch.ts";
import type { Symbols } from "./symbols.ts";
import { type Form, formOf, integerForm, LONG, memoryForm, POINTER, scalarFormOf, TRUTH } from "./types.ts";
import { composeVector, operateOnVectors } from "./vectors.ts";

export interface FunctionContext {
  readonly symbols: Symbols;
  readonly hasAvx: boolean;
  /** Tells that `fabs` and a few others are the C library's, which GCC never calls. */
  readonly isHosted: boolean;
}

const ZERO = constant(LONG, 0);
const NEVER_CALLED = /^(?:alloca|(?:fabs|copysign|creal|cimag|conj)[fl]?)$/;

/** The x86-64 ABI aligns an array of 16 bytes or more to 16. */
export function alignmentOfObject({ type }: Variable): number {
  return Math.max(preferredAlignmentOf(type), type.kind === TypeKind.Array && byteSize(type) >= 16 ? 16 : 1);
}

/** An access without an `origin` is part of an initializer, which runs before any other thread can look. */
function isAtomic({ flags, origin, type }: Value): boolean {
  return (flags & Flag.Atomic) !== 0 && origin !== undefined && type?.kind !== TypeKind.Bitfield;
}

/** Whether nothing can write memory between a load and its only use. Then a large struct needs no copy of its own. */
function isUsedAtOnce(load: Value): boolean {
  let user = load.next as Value;
  while (user.opcode < Opcode.Call && user.opcode !== Opcode.PhiSource) user = user.next as Value;
  return load.uses === 1 && !(load.flags & Flag.Volatile) && user.reads(load);
}

class Translator {
  readonly code: Code;
  private readonly operands = new Map<Value, Operand>();
  private readonly phiSlots = new Map<Value, Operand>();

  constructor(
    private readonly procedure: Procedure,
    private readonly convention: Convention,
    private readonly context: FunctionContext,
  ) {
    this.code = new Code(context.symbols.declarations);
  }

  translate(): void {
    const { code, procedure } = this;
    for (const [label, block] of procedure.labels) this.context.symbols.labels.set(label, this.addressOfBlock(block));
    receiveArguments(code, this.convention).forEach((operand, index) => {
      this.operands.set(procedure.parameters[index], operand);
    });
    code.jump(labelOf(procedure.blocks[0]));
    for (const block of procedure.blocks) {
      code.enter(labelOf(block));
      for (let instruction = block.first; instruction !== undefined; instruction = instruction.next) {
        try {
          this.operands.set(instruction, this.instruction(instruction) ?? ZERO);
        } catch (error) {
          if (error instanceof Refusal) error.position ??= instruction.detail.asm?.position ?? instruction.position;
          throw error;
        }
      }
    }
  }

  private addressOfBlock(label: Block): string {
    const block = currentBlock(label);
    if (block.removed || block.first === undefined) return LOST_LABEL;
    return `blockaddress(${this.context.symbols.addressOf(this.procedure.variable)}, %${labelOf(block)})`;
  }

  /** What is undefined is zero, so that `main` may end without a `return`. */
  private operand(value: Value): Operand {
    if (value.opcode <= Opcode.Constant) return constant(LONG, value.constant);
    if (value.opcode === Opcode.Symbol && !this.operands.has(value))
      this.operands.set(value, this.addressOfVariable(value.variable as Variable));
    const operand = this.operands.get(value);
    if (operand === undefined) throw new Error(`%r${value.id} is used where it is not defined`);
    return operand;
  }

  private addressOfVariable(variable: Variable): Operand {
    if (!isAutomatic(variable)) return { form: POINTER, text: this.context.symbols.addressOf(variable) };
    if (byteSize(variable.type) < 0) refuse(`'${variable.name}', whose size is not known here`);
    return this.code.slot(
      byteSize(variable.type),
      alignmentOfObject(variable),
      variable.name.replace(/\W/g, "_") || "object",
    );
  }

  private as(value: Value, form: Form): Operand {
    return this.code.as(this.operand(value), form);
  }

  private truth(value: Value): Operand {
    const { form, constant: known } = this.operand(value);
    if (known !== undefined) return constant(TRUTH, Number(known !== 0n));
    const tested = this.as(value, form === POINTER ? form : integerForm(value.bits));
    return value.bits === 1 ? tested : isNonZero(this.code, tested);
  }

  private instruction(instruction: Value): Operand | undefined {
    const { code } = this;
    const { opcode, left, right, third, bits, type, detail } = instruction;
    if (isIntegerBinary(opcode) || opcode === Opcode.Not || opcode === Opcode.Negate)
      return this.arithmetic(instruction);
    if (isComparison(opcode)) return this.comparison(instruction);
    if (isConversion(opcode)) return this.conversion(instruction);
    switch (opcode) {
      case Opcode.FloatAdd:
      case Opcode.FloatSubtract:
      case Opcode.FloatMultiply:
      case Opcode.FloatDivide:
      case Opcode.FloatNegate:
        return operate(code, opcode, this.as(left, scalarFormOf(type as Type)), this.operand(right));
      case Opcode.FloatMultiplyAdd:
        return code.overloaded("fma", ...[left, right, third].map((part) => this.as(part, scalarFormOf(type as Type))));
      case Opcode.FloatConstant:
        return { form: scalarFormOf(type as Type), text: floatLiteral(detail.float as Real, type as Type) };
      case Opcode.SymbolAddress:
        return this.operand(left);
      case Opcode.LabelAddress:
        return { form: POINTER, text: this.addressOfBlock(detail.label as Block) };
      case Opcode.Slice:
        return this.slice(instruction);
      case Opcode.Repeat:
        return this.repeat(instruction);
      case Opcode.Select:
        return code.select(this.truth(left), this.as(right, formOf(type, bits)), this.as(third, formOf(type, bits)));
      case Opcode.Phi:
        return code.load(formOf(type, bits), this.slotOf(instruction));
      case Opcode.PhiSource:
        code.storeBits(this.operand(left), bits, this.slotOf(instruction.phi as Value));
        return undefined;
      case Opcode.Load:
      case Opcode.Store:
        return bits === 0 ? undefined : this.access(instruction);
      case Opcode.Call:
        return detail.intrinsic === undefined ? this.call(instruction) : this.intrinsic(instruction);
      case Opcode.Asm: {
        const operands = instruction.operands.map((operand) => this.operand(operand));
        const results = translateAsm(code, detail.asm as Asm, operands);
        for (const [index, output] of (detail.shown ?? []).entries()) this.operands.set(output, results[index]);
        return undefined;
      }
      default:
        this.terminator(instruction, instruction.block as Block);
        return undefined;
    }
  }

  /** Any other instruction that comes here, such as `context`, is only for the checks and gives no code. */
  private terminator({ opcode, left, bits, detail }: Value, block: Block): void {
    const { code } = this;
    const { successors } = block;
    if (opcode === Opcode.Jump) {
      code.jump(labelOf(successors[0]));
    } else if (opcode === Opcode.Branch) {
      code.branch(this.truth(left), labelOf(block.successorWhen(true)), labelOf(block.successorWhen(false)));
    } else if (opcode === Opcode.Switch) {
      translateSwitch(code, this.as(left, integerForm(bits)), detail.cases ?? [], successors);
    } else if (opcode === Opcode.ComputedJump) {
      const targets = [...new Set(successors)].map((target) => `label %${labelOf(target)}`);
      code.add(`indirectbr ${typed(this.as(left, POINTER))}, [${targets.join(", ")}]`);
    } else if (opcode === Opcode.Return) {
      returnValue(code, this.convention, this.operand(left));
    } else if (opcode === Opcode.Unreachable) {
      code.add("unreachable");
    }
  }

  /** A sum stays a pointer only where the source has one: LLVM takes it to lie in the same object as its base. */
  private arithmetic({ opcode, left, right, bits, type }: Value): Operand {
    const [first, second] = [this.operand(left), this.operand(right)];
    const isStep =
      opcode === Opcode.Add &&
      type?.kind === TypeKind.Pointer &&
      (first.form === POINTER) !== (second.form === POINTER);
    if (isStep) return first.form === POINTER ? this.code.offset(first, second) : this.code.offset(second, first);
    return operate(this.code, opcode, this.code.as(first, integerForm(bits)), second);
  }

  private comparison({ opcode, left, right, bits, sourceBits, detail }: Value): Operand {
    const ofIntegers = this.operand(left).form === POINTER && sourceBits === 64 ? POINTER : integerForm(sourceBits);
    const form = isIntegerComparison(opcode) ? ofIntegers : scalarFormOf(detail.types?.[0] as Type);
    return this.code.resize(operate(this.code, opcode, this.as(left, form), this.operand(right)), integerForm(bits));
  }

  private conversion({ opcode, left, bits, sourceBits, type, detail }: Value): Operand {
    if (opcode >= Opcode.IntegerToPointer) return this.as(left, opcode === Opcode.PointerToInteger ? LONG : POINTER);
    const isFromFloat = [Opcode.FloatToUnsigned, Opcode.FloatToSigned, Opcode.FloatToFloat].includes(opcode);
    const from = isFromFloat ? scalarFormOf(detail.types?.[0] as Type) : integerForm(sourceBits);
    const to = opcode >= Opcode.UnsignedToFloat ? scalarFormOf(type as Type) : integerForm(bits);
    return applyConversion(this.code, opcode, this.as(left, from), to);
  }

  private slotOf(phi: Value): Operand {
    const slot = this.phiSlots.get(phi) ?? this.code.slot(Math.ceil(phi.bits / 8), phi.bits > 64 ? 16 : 8, "phi");
    this.phiSlots.set(phi, slot);
    return slot;
  }

  private slice({ left, bits, sourceBits, offset, type }: Value): Operand {
    const { code } = this;
    if (bits === 0) return ZERO;
    const address = code.offset(code.spill(this.operand(left), sourceBits), Math.floor(offset / 8));
    if (offset % 8 === 0) return code.load(formOf(type, bits), address);
    const bytes = code.load(integerForm(roundUp((offset % 8) + bits, 8)), address);
    return code.resize(code.binary("lshr", bytes, offset % 8), integerForm(bits));
  }

  private repeat({ left, bits, sourceBits }: Value): Operand {
    const { code } = this;
    const [room, counter] = [code.slot(bits / 8), code.slot(8)];
    const [loop, done] = [code.newLabel(), code.newLabel()];
    code.store(ZERO, counter);
    code.jump(loop);
    code.enter(loop);
    const filled = code.load(LONG, counter);
    code.storeBits(this.operand(left), sourceBits, code.offset(room, filled));
    const next = code.binary("add", filled, sourceBits / 8);
    code.store(next, counter);
    code.branch(code.compare("ult", next, bits / 8), loop, done);
    code.enter(done);
    return { form: memoryForm(bits), text: room.text };
  }

  private access(instruction: Value): Operand | undefined {
    const { code } = this;
    const { opcode, left, right, bits, offset, type, flags } = instruction;
    const address = code.offset(this.operand(left), offset);
    const object = isAtomic(instruction) ? new AtomicObject(code, address, type as Type) : undefined;
    const isVolatile = (flags & Flag.Volatile) !== 0;
    if (opcode === Opcode.Store) {
      if (object === undefined) code.storeBits(this.operand(right), bits, address, isVolatile);
      else object.store(this.operand(right));
      return undefined;
    }
    if (object !== undefined) return object.load();
    const form = formOf(type, bits);
    if (form.kind === "memory" && isUsedAtOnce(instruction)) return { form, text: address.text };
    return code.load(form, address, isVolatile);
  }

  private call({ left, operands, origin, bits }: Value): Operand {
    const { code, context } = this;
    const { callee, arguments: written, type } = origin as Call;
    const types = written.map((argument) => argument.type);
    const name = left.opcode === Opcode.Symbol ? this.builtinName(left.variable as Variable) : undefined;
    if (name !== undefined) {
      const values = operands.map((operand, index) => this.as(operand, formOf(types[index])));
      const result = translateBuiltin(name, { code, values, types, hasAvx: context.hasAvx });
      if (result !== undefined) return bits === 0 ? ZERO : code.as(result, formOf(type));
    }
    const convention = conventionOf(
      callee.type.kind === TypeKind.Pointer ? targetOf(callee.type) : callee.type,
      context.hasAvx,
      types,
    );
    return makeCall(
      code,
      convention,
      this.as(left, POINTER),
      operands.map((operand) => this.operand(operand)),
    );
  }

  private builtinName(callee: Variable): string | undefined {
    const { symbols, isHosted } = this.context;
    if (isBuiltin(callee) || callee.name.startsWith("__builtin_")) return callee.name;
    const isOfLibrary =
      isHosted && NEVER_CALLED.test(callee.name) && !isAutomatic(callee) && !symbols.symbolOf(callee).isDefined;
    return isOfLibrary ? `__builtin_${callee.name}` : undefined;
  }

  private intrinsic({ operands, origin, detail }: Value): Operand {
    const { code } = this;
    const values = operands.map((operand) => this.operand(operand));
    const { types = [] } = detail;
    const isComplex = types.some(({ kind }) => kind === TypeKind.Complex);
    switch (detail.intrinsic as Intrinsic) {
      case Intrinsic.Operate:
        return (isComplex ? operateOnComplex : operateOnVectors)(
          code,
          detail.operator as Operator,
          values,
          types,
          origin,
        );
      case Intrinsic.Convert:
        return isComplex ? convertComplex(code, values[0], types[0], types[1]) : code.as(values[0], formOf(types[1]));
      case Intrinsic.Compose: {
        const composition = origin as Composition;
        if (composition.how === Composing.Complex) return fromParts(code, composition.type, values);
        return composeVector(code, composition, values, types);
      }
      case Intrinsic.SaveStack:
        return code.call("llvm.stacksave.p0", POINTER);
      case Intrinsic.RestoreStack:
        return code.call("llvm.stackrestore.p0", undefined, code.as(values[0], POINTER));
      case Intrinsic.Allocate:
        return allocate(code, values[0], preferredAlignmentOf(types[0]));
      case Intrinsic.CompareExchange:
        return new AtomicObject(code, code.as(values[0], POINTER), types[0]).compareExchange(values[1], values[2])
          .succeeded;
    }
  }
}

/** Gives the lines between the braces. Each block must come after those that dominate it. */
export function translateFunction(procedure: Procedure, convention: Convention, context: FunctionContext): string {
  const translator = new Translator(procedure, convention, context);
  translator.translate();
  return translator.code.body;
}
