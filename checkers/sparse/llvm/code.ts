/**
 * The text of one function. In the graph a value is only so many bits, and the optimiser hands what was stored as a
 * pointer to a load of an integer. So an operand here knows its form, and `as` gives it the one that a use needs.
 */
import { roundUp } from "../types/type.ts";
import { type Form, integerForm, LONG, memoryForm, POINTER, suffixOf, TRUTH } from "./types.ts";

export interface Operand {
  readonly form: Form;
  readonly text: string;
  /** The bits of a constant, which can take any form. */
  readonly constant?: bigint;
}

export function constant(form: Form, number: bigint | number): Operand {
  const bits = BigInt(number);
  return { form, text: String(form.bits === 1 ? bits & 1n : BigInt.asIntN(form.bits, bits)), constant: bits };
}

/** As an instruction takes it. */
export function typed({ form, text }: Operand): string {
  return `${form.name} ${text}`;
}

export function bytesOf({ bits }: Form): number {
  return Math.ceil(bits / 8);
}

export class Code {
  private readonly slots: string[] = [];
  private readonly lines: string[] = [];
  private count = 0;

  /** `declarations` is the module's: from the name of a function to the line that declares it. */
  constructor(readonly declarations: Map<string, string>) {}

  /** All between the braces. The slots lie in a block of their own, since the address of the first cannot be taken. */
  get body(): string {
    return [...this.slots, ...this.lines].join("\n");
  }

  add(instruction: string): void {
    this.lines.push(`  ${instruction}`);
  }

  compute(form: Form, instruction: string): Operand {
    const text = `%r${++this.count}`;
    this.add(`${text} = ${instruction}`);
    return { form, text };
  }

  newLabel(): string {
    return `T${++this.count}`;
  }

  enter(label: string): void {
    this.lines.push(`${label}:`);
  }

  jump(label: string): void {
    this.add(`br label %${label}`);
  }

  branch(truth: Operand, whenTrue: string, whenFalse: string): void {
    this.add(`br ${typed(truth)}, label %${whenTrue}, label %${whenFalse}`);
  }

  /** Room on the stack for as long as the function runs. */
  slot(bytes: number, alignment = 16, name = "slot"): Operand {
    const text = `%${name}.${++this.count}`;
    this.slots.push(`  ${text} = alloca [${bytes} x i8], align ${alignment}`);
    return { form: POINTER, text };
  }

  /** The right operand takes the form of the left. */
  binary(operation: string, left: Operand, right: Operand | number | bigint, result = left.form): Operand {
    const other = typeof right === "object" ? right : constant(LONG, right);
    return this.compute(result, `${operation} ${typed(left)}, ${this.as(other, left.form).text}`);
  }

  compare(predicate: string, left: Operand, right: Operand | number | bigint): Operand {
    return this.binary(`${left.form.kind === "float" ? "fcmp" : "icmp"} ${predicate}`, left, right, TRUTH);
  }

  select(truth: Operand, whenTrue: Operand, whenFalse: Operand): Operand {
    return this.compute(whenTrue.form, `select ${typed(truth)}, ${typed(whenTrue)}, ${typed(whenFalse)}`);
  }

  convert(operation: string, value: Operand, form: Form): Operand {
    return value.form.name === form.name ? value : this.compute(form, `${operation} ${typed(value)} to ${form.name}`);
  }

  /** Between integers, or vectors of them. */
  resize(value: Operand, form: Form, signed = false): Operand {
    return this.convert(form.bits < value.form.bits ? "trunc" : signed ? "sext" : "zext", value, form);
  }

  /** For a result that LLVM would make poison, which spreads: the graph computes some that the program never asks for. */
  freeze(value: Operand): Operand {
    return this.compute(value.form, `freeze ${typed(value)}`);
  }

  /** Calls an intrinsic, or a routine of the compiler's library. Without a form there is no result. */
  call(name: string, form: Form | undefined, ...operands: Operand[]): Operand {
    const result = form?.name ?? "void";
    this.declarations.set(name, `declare ${result} @${name}(${operands.map(({ form }) => form.name).join(", ")})`);
    const instruction = `call ${result} @${name}(${operands.map(typed).join(", ")})`;
    if (form !== undefined) return this.compute(form, instruction);
    this.add(instruction);
    return constant(LONG, 0);
  }

  /** Calls an intrinsic that has the form of its first operand. */
  overloaded(name: string, ...operands: Operand[]): Operand {
    const [{ form }] = operands;
    return this.call(`llvm.${name}.${suffixOf(form)}`, form, ...operands);
  }

  offset(address: Operand, bytes: Operand | number): Operand {
    const base = this.as(address, POINTER);
    if (bytes === 0) return base;
    const distance = typeof bytes === "number" ? constant(LONG, bytes) : this.as(bytes, LONG);
    return this.compute(POINTER, `getelementptr i8, ${typed(base)}, ${typed(distance)}`);
  }

  /** Accesses claim no alignment: a member of a packed struct has none, and x86 needs none. */
  load(form: Form, address: Operand, isVolatile = false): Operand {
    if (form.kind === "memory") {
      const copy = this.slot(bytesOf(form));
      this.store({ form, text: address.text }, copy, isVolatile);
      return { form, text: copy.text };
    }
    const stored = form.bits % 8 === 0 ? form : integerForm(roundUp(form.bits, 8));
    const value = this.compute(
      stored,
      `load ${isVolatile ? "volatile " : ""}${stored.name}, ${typed(address)}, align 1`,
    );
    return this.resize(value, form);
  }

  store(value: Operand, address: Operand, isVolatile = false): void {
    const { form } = value;
    if (form.kind !== "memory") {
      const stored = form.bits % 8 === 0 ? value : this.as(value, integerForm(roundUp(form.bits, 8)));
      this.add(`store ${isVolatile ? "volatile " : ""}${typed(stored)}, ${typed(address)}, align 1`);
      return;
    }
    const rest = [constant(LONG, bytesOf(form)), constant(TRUTH, Number(isVolatile))];
    if (value.constant === 0n)
      this.call("llvm.memset.p0.i64", undefined, address, constant(integerForm(8), 0), ...rest);
    else this.call("llvm.memmove.p0.p0.i64", undefined, address, value, ...rest);
  }

  /** Stores a value as so many bits, in whichever form it has. */
  storeBits(value: Operand, bits: number, address: Operand, isVolatile = false): void {
    const { form } = value;
    if (value.constant === 0n && bits > 128) {
      this.store({ ...value, form: memoryForm(bits) }, address, isVolatile);
      return;
    }
    const fits = value.constant === undefined && (form.bits === bits || form.name === "x86_fp80");
    this.store(fits ? value : this.as(value, integerForm(bits)), address, isVolatile);
  }

  /** The address of a value, or of a copy of it. */
  spill(value: Operand, bits: number): Operand {
    if (value.form.kind === "memory") return { form: POINTER, text: value.text };
    const copy = this.slot(roundUp(bits, 64) / 8);
    this.storeBits(value, bits, copy);
    return copy;
  }

  /** The same bits in another form; the low ones, or with zeros above, if it has another width. */
  as(value: Operand, form: Form): Operand {
    const { form: from, constant: bits } = value;
    if (form.kind === "memory") return { form, text: this.spill(value, form.bits).text };
    if (bits !== undefined && form.kind === "integer") return constant(form, bits);
    if (bits === 0n) return { form, text: form.kind === "pointer" ? "null" : "zeroinitializer" };
    if (from.kind === "memory") return this.load(form, { form: POINTER, text: value.text });
    if (from.name === form.name) return value;
    const own = integerForm(from.bits);
    const integer = bits === undefined ? this.convert(from === POINTER ? "ptrtoint" : "bitcast", value, own) : value;
    const wanted = integerForm(form.bits);
    const resized = bits === undefined ? this.resize(integer, wanted) : constant(wanted, bits);
    return this.convert(form === POINTER ? "inttoptr" : "bitcast", resized, form);
  }
}
