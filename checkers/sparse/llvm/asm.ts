/** GCC's asm statements in LLVM's terms, which number operands and spell constraints a little differently. */
import type { Asm, AsmOperand } from "../types/tree.ts";
import { byteSize, type Type, targetOf } from "../types/type.ts";
import { bytesOf, type Code, constant, type Operand, typed } from "./code.ts";
import { quoted } from "./literals.ts";
import { refuse } from "./refusal.ts";
import { type Form, formOf, INT, integerForm, POINTER } from "./types.ts";

const NAMED_REGISTERS: Readonly<Record<string, string>> = { a: "ax", b: "bx", c: "cx", d: "dx", S: "si", D: "di" };
/** GCC takes every statement on x86 to change these. */
const ALWAYS_CLOBBERED = ["dirflag", "fpsr", "flags"];

/** LLVM is given one of the choices that a constraint allows. */
function constraintOf({ constraint, inMemory }: AsmOperand, isConstant: boolean): string {
  const letters = constraint.replace(/[=+&%]/g, "");
  if (/^@cc[a-z]+$/.test(letters)) return `{${letters}}`;
  if (inMemory && !letters.includes(",")) return "*m";
  const register =
    /[rqQRx]/.exec(letters.replace(/[gXp]/, "r"))?.[0] ?? NAMED_REGISTERS[/[abcdSD]/.exec(letters)?.[0] ?? ""];
  if (
    isConstant &&
    !letters.includes(",") &&
    (/[in]/.test(letters) || (register === undefined && /[eZI-O]/.test(letters)))
  )
    return "i";
  if (register === undefined || letters.includes(",")) return refuse(`the asm constraint "${constraint}"`);
  return register.length === 1 ? register : `{${register}}`;
}

function registerForm(type: Type): Form {
  const form = formOf(type);
  if (form.kind === "memory") refuse("an asm operand that no register holds");
  return form.kind === "integer" ? integerForm(byteSize(type) * 8) : form;
}

/** `numberOf` gives LLVM's number for an operand's, or for a name in brackets. */
function translateTemplate({ template, isBasic }: Asm, numberOf: (operand: string) => number): string {
  if (isBasic) return template.replaceAll("$", "$$$$");
  const signs: Readonly<Record<string, string>> = { $: "$$", "{": "$(", "|": "$|", "}": "$)", "%=": `\${:uid}` };
  return template.replace(
    /%([a-zA-Z]?)(?:(\d+)|\[(\w+)\])|%.|[${|}]/g,
    (whole, letter?: string, number?: string, name?: string) => {
      const operand = number ?? name;
      if (operand !== undefined) return `\${${numberOf(operand)}${letter ? `:${letter}` : ""}}`;
      return signs[whole] ?? (/^%[%{|}]$/.test(whole) ? whole[1] : refuse(`'${whole}' in an asm template`));
    },
  );
}

/**
 * `values` are in the order of the graph: inputs, addresses of outputs in memory, old values of `+` outputs. Gives the
 * outputs in registers, and after an `asm goto` the number of the label that it chose.
 */
export function translateAsm(code: Code, asm: Asm, values: readonly Operand[]): Operand[] {
  const { outputs, inputs, labels } = asm;
  const inMemory = outputs.filter((output) => output.inMemory);
  const inRegisters = outputs.filter((output) => !output.inMemory);
  const updated = outputs.filter(({ constraint }) => constraint.startsWith("+"));
  const passed = [...inputs, ...inMemory, ...updated.filter((output) => !output.inMemory)];
  const numberOf = (operand: string): number => {
    const names = [...[...outputs, ...inputs, ...updated].map(({ name }) => name), ...asm.labelNames];
    const number = /^\d/.test(operand) ? Number(operand) : names.indexOf(operand);
    return number >= 0 && number < names.length ? number : refuse(`the asm operand '${operand}', which there is not`);
  };
  const argumentOf = (operand: AsmOperand): string => {
    const { type } = operand.value;
    const value = values[passed.indexOf(operand)];
    if (!operand.inMemory) return typed(code.as(value, registerForm(type)));
    return `ptr elementtype([${Math.max(byteSize(targetOf(type)), 1)} x i8]) ${code.as(value, POINTER).text}`;
  };
  const constraints = [
    ...outputs.map(
      (output) => `=${output.constraint.includes("&") && !output.inMemory ? "&" : ""}${constraintOf(output, false)}`,
    ),
    ...inputs.map((input, index) => {
      const tied = /^%?(?:(\d+)|\[(\w+)\])$/.exec(input.constraint);
      const isConstant = values[index].constant !== undefined || values[index].text.startsWith("@");
      return tied === null ? constraintOf(input, isConstant) : String(numberOf(tied[1] ?? tied[2]));
    }),
    ...updated.map((output) => (output.inMemory ? "*m" : String(outputs.indexOf(output)))),
    ...labels.map(() => "!i"),
    ...[...asm.clobbers, ...ALWAYS_CLOBBERED].map((name) => `~{${name.replace(/^%/, "")}}`),
  ];
  const forms = inRegisters.map(({ value }) => registerForm(value.type));
  const type = forms.length > 1 ? `{ ${forms.map(({ name }) => name).join(", ")} }` : (forms[0]?.name ?? "void");
  const list = [...inMemory, ...inputs, ...updated].map(argumentOf).join(", ");
  const ways = labels.length === 0 ? [] : [...labels, undefined].map(() => code.newLabel());
  const jumps = ways.slice(0, -1).map((way) => `label %${way}`);
  const call = `${type} asm sideeffect ${quoted(translateTemplate(asm, numberOf))}, ${quoted(constraints.join(","))}(${list})`;
  const instruction =
    ways.length === 0 ? `call ${call}` : `callbr ${call} to label %${ways.at(-1)} [${jumps.join(", ")}]`;
  if (forms.length === 0) code.add(instruction);
  const whole = forms.length === 0 ? undefined : code.compute(forms[0], instruction);
  const results = (): Operand[] =>
    forms.map((form, index) =>
      forms.length === 1 ? (whole as Operand) : code.compute(form, `extractvalue ${type} ${whole?.text}, ${index}`),
    );
  return ways.length === 0
    ? results()
    : joinWays(code, ways, [...forms, INT], (way) => [...results(), constant(INT, way)]);
}

/** Each way stores what it has. At -O0, LLVM loses an output that is first used after they have met. */
function joinWays(
  code: Code,
  ways: readonly string[],
  forms: readonly Form[],
  valuesOn: (way: number) => Operand[],
): Operand[] {
  const slots = forms.map((form) => code.slot(bytesOf(form)));
  const join = code.newLabel();
  for (const [way, label] of ways.entries()) {
    code.enter(label);
    for (const [index, value] of valuesOn(way).entries()) code.store(value, slots[index]);
    code.jump(join);
  }
  code.enter(join);
  return forms.map((form, index) => code.load(form, slots[index]));
}
