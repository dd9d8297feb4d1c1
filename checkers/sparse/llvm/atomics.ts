/** Atomic objects and the atomic builtins. All are sequentially consistent, which serves for every weaker order. */
import { isSigned } from "../ir/operations.ts";
import { ATOMIC_SIZES, byteSize, type Type, TypeKind, targetOf } from "../types/type.ts";
import { bytesOf, type Code, constant, type Operand, typed } from "./code.ts";
import { type Form, INT, integerForm, LONG, opaqueForm, POINTER, scalarFormOf, TRUTH } from "./types.ts";

const SEQUENTIAL = constant(INT, 5);

/** An object of a size that no instruction has is left to libatomic, as GCC leaves it. */
export class AtomicObject {
  /** All its bits: a comparison does not overlook the padding of a `long double`. */
  private readonly form: Form;
  private readonly size: Operand;
  private readonly needsLibrary: boolean;

  constructor(
    private readonly code: Code,
    private readonly address: Operand,
    type: Type,
  ) {
    this.form = opaqueForm(byteSize(type) * 8);
    this.size = constant(LONG, byteSize(type));
    this.needsLibrary = !ATOMIC_SIZES.includes(byteSize(type));
  }

  private get ordering(): string {
    return `seq_cst, align ${this.size.text}`;
  }

  private callLibrary(name: string, result: Form | undefined, ...rest: Operand[]): Operand {
    return this.code.call(`__atomic_${name}`, result, this.size, this.address, ...rest, SEQUENTIAL);
  }

  private copyOf(value: Operand): Operand {
    const room = this.code.slot(bytesOf(this.form));
    this.code.storeBits(value, this.form.bits, room);
    return room;
  }

  load(): Operand {
    const { code, form } = this;
    if (!this.needsLibrary)
      return code.compute(form, `load atomic volatile ${form.name}, ${typed(this.address)} ${this.ordering}`);
    const room = code.slot(bytesOf(form));
    this.callLibrary("load", undefined, room);
    return code.load(form, room);
  }

  store(value: Operand): void {
    const { code, form } = this;
    if (this.needsLibrary) this.callLibrary("store", undefined, this.copyOf(value));
    else code.add(`store atomic volatile ${typed(code.as(value, form))}, ${typed(this.address)} ${this.ordering}`);
  }

  /** Gives the old value. */
  exchange(value: Operand): Operand {
    if (!this.needsLibrary) return this.modify("xchg", this.code.as(value, this.form));
    const room = this.code.slot(bytesOf(this.form));
    this.callLibrary("exchange", undefined, this.copyOf(value), room);
    return this.code.load(this.form, room);
  }

  modify(operation: string, value: Operand): Operand {
    return this.code.compute(
      value.form,
      `atomicrmw volatile ${operation} ${typed(this.address)}, ${typed(value)} ${this.ordering}`,
    );
  }

  compareExchange(expected: Operand, desired: Operand): { readonly old: Operand; readonly succeeded: Operand } {
    const { code, form } = this;
    if (this.needsLibrary) {
      const room = this.copyOf(expected);
      const succeeded = this.callLibrary("compare_exchange", TRUTH, room, this.copyOf(desired), SEQUENTIAL);
      return { old: code.load(form, room), succeeded };
    }
    const operands = [this.address, code.as(expected, form), code.as(desired, form)].map(typed).join(", ");
    const { text } = code.compute(form, `cmpxchg volatile ${operands} seq_cst ${this.ordering}`);
    const part = (own: Form, index: number): Operand =>
      code.compute(own, `extractvalue { ${form.name}, i1 } ${text}, ${index}`);
    return { old: part(form, 0), succeeded: part(TRUTH, 1) };
  }

  /** Where it fails, what it found goes to `expected`. */
  compareExchangeAt(expected: Operand, desired: Operand): Operand {
    const { code } = this;
    const { old, succeeded } = this.compareExchange(code.load(this.form, expected), desired);
    const [failed, done] = [code.newLabel(), code.newLabel()];
    code.branch(succeeded, done, failed);
    code.enter(failed);
    code.store(old, expected);
    code.jump(done);
    code.enter(done);
    return succeeded;
  }
}

/** `__atomic_fetch_add` and its kind, and those like `__atomic_add_fetch`, which give the new value. */
function fetchAndApply(
  code: Code,
  object: AtomicObject,
  name: string,
  type: Type,
  given: Operand,
): Operand | undefined {
  const [, before, after] =
    /fetch_(?:and_)?(add|sub|and|or|xor|nand|min|max)$|_([a-z]+?)_(?:and_)?fetch$/.exec(name) ?? [];
  const stem = before ?? after;
  if (stem === undefined) return undefined;
  const isFloat = type.kind === TypeKind.Float;
  const isExtreme = stem === "min" || stem === "max";
  const operation = `${isFloat ? "f" : isExtreme && !isSigned(type) ? "u" : ""}${stem}`;
  let value = code.as(given, isFloat ? scalarFormOf(type) : integerForm(byteSize(type) * 8));
  if (name.startsWith("__c11") && type.kind === TypeKind.Pointer)
    value = code.binary("mul", value, byteSize(targetOf(type)));
  const old = object.modify(operation, value);
  if (before !== undefined) return old;
  if (isExtreme) return code.overloaded(isFloat ? `${stem}num` : `${isSigned(type) ? "s" : "u"}${stem}`, old, value);
  return stem === "nand" ? code.binary("xor", code.binary("and", old, value), -1) : code.binary(operation, old, value);
}

/** Undefined for a name that is not known. */
export function atomicBuiltin(
  code: Code,
  written: string,
  values: readonly Operand[],
  types: readonly Type[],
): Operand | undefined {
  const name = written.replace(/_\d+$/, "");
  const done = constant(INT, 0);
  if (/fence$|synchronize$/.test(name)) {
    code.add(`fence ${name.includes("signal") ? 'syncscope("singlethread") ' : ""}seq_cst`);
    return done;
  }
  if (name.endsWith("lock_free")) {
    const size = code.as(values[0], LONG);
    return code.binary("and", code.compare("ule", size, 8), code.compare("eq", code.overloaded("ctpop", size), 1));
  }
  if (types[0]?.kind !== TypeKind.Pointer) return undefined;
  const type = targetOf(types[0]);
  const [, second, third] = values;
  const pointer = (index: number): Operand => code.as(values[index], POINTER);
  const valueAt = (index: number): Operand => code.load(opaqueForm(byteSize(type) * 8), pointer(index));
  const object = new AtomicObject(code, pointer(0), type);
  const onByte = (number: number): Operand =>
    code.compute(integerForm(8), `atomicrmw volatile xchg ${typed(pointer(0))}, i8 ${number} seq_cst`);
  switch (name) {
    case "__atomic_load_n":
    case "__c11_atomic_load":
      return object.load();
    case "__atomic_load":
      code.store(object.load(), pointer(1));
      return done;
    case "__atomic_store_n":
    case "__c11_atomic_store":
    case "__c11_atomic_init":
    case "__atomic_store":
    case "__sync_lock_release":
      object.store(name === "__atomic_store" ? valueAt(1) : name === "__sync_lock_release" ? done : second);
      return done;
    case "__atomic_exchange_n":
    case "__c11_atomic_exchange":
    case "__sync_lock_test_and_set":
    case "__sync_swap":
      return object.exchange(second);
    case "__atomic_exchange":
      code.store(object.exchange(valueAt(1)), pointer(2));
      return done;
    case "__atomic_compare_exchange_n":
    case "__c11_atomic_compare_exchange_strong":
    case "__c11_atomic_compare_exchange_weak":
      return object.compareExchangeAt(pointer(1), third);
    case "__atomic_compare_exchange":
      return object.compareExchangeAt(pointer(1), valueAt(2));
    case "__sync_bool_compare_and_swap":
      return object.compareExchange(second, third).succeeded;
    case "__sync_val_compare_and_swap":
      return object.compareExchange(second, third).old;
    case "__atomic_test_and_set":
      return code.compare("ne", onByte(1), 0);
    case "__atomic_clear":
      return onByte(0);
    default:
      return fetchAndApply(code, object, name, type, second);
  }
}
