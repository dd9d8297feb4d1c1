/** Both ends of a call: values are taken apart into the pieces that the convention asks for, and put together again. */
import { isSigned, width } from "../ir/operations.ts";
import { byteSize, roundUp, signatureOf, type Type, TypeKind, targetOf } from "../types/type.ts";
import { type Code, constant, type Operand, typed } from "./code.ts";
import { type Passing, type Piece, Registers } from "./convention.ts";
import { type Form, formOf, LONG, memoryForm, POINTER } from "./types.ts";

export interface Convention {
  readonly result: Passing;
  readonly parameters: readonly Passing[];
  /** How many of them come before the `...`; absent where there is none. */
  readonly named: number | undefined;
}

/** Of a call with arguments of these types, or else of the function itself. */
export function conventionOf(type: Type, hasAvx: boolean, given?: readonly Type[]): Convention {
  const { parameters, variadic } = signatureOf(type);
  const registers = new Registers(hasAvx);
  return {
    result: registers.result(targetOf(type)),
    parameters: (given ?? parameters).map((parameter) => registers.argument(parameter)),
    named: variadic ? parameters.length : undefined,
  };
}

/** A C value that is narrower than `int` fills one all the same. */
function extension({ type }: Passing): string {
  if (type.kind === TypeKind.Float || width(type) >= 32) return "";
  return isSigned(type) ? "signext" : "zeroext";
}

function returnedType(result: Passing): string {
  if (result.kind === "scalar") return result.form.name;
  const names = result.kind === "pieces" ? result.pieces.map(({ form }) => form.name) : [];
  return names.length > 1 ? `{ ${names.join(", ")} }` : (names[0] ?? "void");
}

function resultText(result: Passing): string {
  return `${result.kind === "scalar" ? extension(result) : ""} ${returnedType(result)}`.trim();
}

/** The type and attributes of each LLVM parameter that stands for a C one. */
function parameterTexts(passing: Passing, memory = "byval"): string[] {
  if (passing.kind === "pieces") return passing.pieces.map(({ form }) => form.name);
  if (passing.kind === "scalar") return [`${passing.form.name} ${extension(passing)}`.trim()];
  return [`ptr ${memory}([${byteSize(passing.type)} x i8]) align ${passing.alignment}`];
}

function hiddenParameter(result: Passing): string[] {
  return result.kind === "memory" ? parameterTexts({ ...result, alignment: 1 }, "sret") : [];
}

function argumentName(index: number, piece: number): string {
  return `%ARG${index + 1}.${piece || ""}`;
}

/** What follows `define` or `declare`. */
export function header(name: string, { result, parameters, named }: Convention): string {
  const list = [
    ...hiddenParameter(result).map((text) => `${text} %result`),
    ...parameters.flatMap((passing, index) =>
      parameterTexts(passing).map((text, piece) => `${text} ${argumentName(index, piece)}`),
    ),
    ...(named === undefined ? [] : ["..."]),
  ];
  return `${resultText(result)} ${name}(${list.join(", ")})`;
}

/** The last piece may reach past the value's end. */
function roomFor(code: Code, type: Type, alignment?: number): Operand {
  return code.slot(roundUp(byteSize(type), 8), alignment);
}

function split(code: Code, value: Operand, type: Type, pieces: readonly Piece[]): Operand[] {
  if (pieces.length === 0) return [];
  const room = roomFor(code, type);
  code.storeBits(value, width(type), room);
  return pieces.map(({ form, offset }) => code.load(form, code.offset(room, offset)));
}

function valueAt(code: Code, address: Operand, type: Type): Operand {
  const form = formOf(type);
  return form.kind === "memory" ? { form, text: address.text } : code.load(form, address);
}

function joined(
  code: Code,
  type: Type,
  pieces: readonly Piece[],
  part: (form: Form, index: number) => Operand,
): Operand {
  if (pieces.length === 0) return constant(LONG, 0);
  const room = roomFor(code, type);
  pieces.forEach(({ form, offset }, index) => {
    code.store(part(form, index), code.offset(room, offset));
  });
  return valueAt(code, room, type);
}

/** On entry: the value of each parameter. */
export function receiveArguments(code: Code, { parameters }: Convention): Operand[] {
  return parameters.map((passing, index) => {
    const text = argumentName(index, 0);
    if (passing.kind === "scalar") return { form: passing.form, text };
    if (passing.kind === "memory") return { form: memoryForm(width(passing.type)), text };
    return joined(code, passing.type, passing.pieces, (form, piece) => ({ form, text: argumentName(index, piece) }));
  });
}

export function returnValue(code: Code, { result }: Convention, value: Operand): void {
  const type = returnedType(result);
  let parts: Operand[] = [];
  if (result.kind === "memory") code.storeBits(value, width(result.type), { form: POINTER, text: "%result" });
  else
    parts = result.kind === "scalar" ? [code.as(value, result.form)] : split(code, value, result.type, result.pieces);
  const insert = (whole: string, part: Operand, index: number): string =>
    code.compute(LONG, `insertvalue ${type} ${whole}, ${typed(part)}, ${index}`).text;
  const text = parts.length > 1 ? parts.reduce(insert, "undef") : parts[0]?.text;
  code.add(text === undefined ? "ret void" : `ret ${type} ${text}`);
}

function passedOperands(code: Code, passing: Passing, value: Operand): Operand[] {
  if (passing.kind === "scalar") return [code.as(value, passing.form)];
  if (passing.kind === "pieces") return split(code, value, passing.type, passing.pieces);
  // LLVM takes the original to be aligned as its copy will be.
  const room = roomFor(code, passing.type, passing.alignment);
  code.storeBits(value, width(passing.type), room);
  return [room];
}

export function makeCall(code: Code, convention: Convention, callee: Operand, values: readonly Operand[]): Operand {
  const { result, parameters, named } = convention;
  const room = result.kind === "memory" ? roomFor(code, result.type, result.alignment) : undefined;
  const list = [
    ...hiddenParameter(result).map((text) => `${text} ${room?.text}`),
    ...parameters.flatMap((passing, index) => {
      const operands = passedOperands(code, passing, values[index]);
      return parameterTexts(passing).map((text, piece) => `${text} ${operands[piece].text}`);
    }),
  ];
  const fixed = [...hiddenParameter(result), ...parameters.slice(0, named).flatMap((one) => parameterTexts(one))];
  const types = [...fixed.map((text) => text.replace(/ (?:signext|zeroext|byval|sret).*/, "")), "..."];
  const signature = named === undefined ? "" : ` (${types.join(", ")})`;
  const instruction = `call ${resultText(result)}${signature} ${callee.text}(${list.join(", ")})`;
  if (result.kind === "scalar") return code.compute(result.form, instruction);
  if (result.kind === "memory" || result.pieces.length === 0) {
    code.add(instruction);
    return room === undefined ? constant(LONG, 0) : valueAt(code, room, result.type);
  }
  const whole = code.compute(result.pieces[0].form, instruction);
  return joined(code, result.type, result.pieces, (form, index) =>
    result.pieces.length === 1
      ? whole
      : code.compute(form, `extractvalue ${returnedType(result)} ${whole.text}, ${index}`),
  );
}
