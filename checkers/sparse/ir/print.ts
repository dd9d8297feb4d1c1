/** The text form of the IR, which is that of sparse's `test-linearize`. Documentation/ir.md describes it. */
import { quoted } from "../language/escapes.ts";
import { type Real, toNumber } from "../language/real.ts";
import { showType } from "../types/print.ts";
import { type Asm, type AsmOperand, ExpressionKind, type Variable } from "../types/tree.ts";
import { MNEMONICS } from "./mnemonics.ts";
import { isConversion, Opcode } from "./opcode.ts";
import { pathOf } from "./paths.ts";
import type { Procedure } from "./procedure.ts";
import { type Block, type CaseRange, currentBlock, Flag, NONE, type Value } from "./value.ts";

const MNEMONIC_COLUMNS = 11;
const LARGEST_DECIMAL = 1000n;

/** A constant has no width, so only one with 64 bits looks negative. */
function integer(bits: bigint): string {
  const number = bits >> 64n === 0n ? BigInt.asIntN(64, bits) : bits;
  return -LARGEST_DECIMAL <= number && number <= LARGEST_DECIMAL ? String(number) : `0x${bits.toString(16)}`;
}

/** As C's `%e`. */
function scientific(number: number): string {
  const sign = number < 0 || Object.is(number, -0) ? "-" : "";
  if (!Number.isFinite(number)) {
    return Number.isNaN(number) ? "nan" : `${sign}inf`;
  }
  const digits = Math.abs(number).toExponential(6);
  return sign + digits.replace(/(?<=e[+-])\d$/, "0$&");
}

function symbolName({ name, initializer }: Variable): string {
  if (name !== "") {
    return name;
  }
  return initializer?.kind === ExpressionKind.String ? quoted(initializer.value) : "<anon symbol>";
}

/** What `-vgraph` adds to a line: how an access is made, the members that it reaches, and the type. */
function remarks(instruction: Value): string {
  const { opcode, flags, type } = instruction;
  const hasPath = opcode === Opcode.Load || opcode === Opcode.Store || opcode === Opcode.Member;
  const steps = hasPath ? pathOf(instruction) : [];
  const words = [
    flags & Flag.Atomic ? "atomic" : flags & Flag.Volatile ? "volatile" : "",
    flags & Flag.Speculative ? "speculative" : "",
    steps.map(({ member, offset }) => (member === undefined ? `[+${offset}]` : `.${member.name}`)).join(""),
    type === undefined ? "" : showType(type.plain).trim(),
  ].filter((word) => word !== "");
  return words.length === 0 ? "" : ` ; ${words.join(" ")}`;
}

/** Prints the functions of one unit, in which no two registers or labels have the same number. */
export class IrPrinter {
  private registerBase = 0;
  private labelBase = 0;
  private phiSourceCount = 0;
  private readonly phiSourceNumbers = new Map<Value, number>();

  constructor(private readonly write: (text: string) => void) {}

  print(procedure: Procedure, addsRemarks = false): void {
    const blocks = procedure.blocks.map((block) => this.block(block, addsRemarks));
    this.registerBase += procedure.registerCount;
    this.labelBase += procedure.blockCount;
    this.phiSourceNumbers.clear();
    this.write(`${procedure.variable.name}:\n${blocks.join("")}\n`);
  }

  private block(block: Block, addsRemarks: boolean): string {
    let text = `${this.label(block)}:\n`;
    for (let instruction = block.first; instruction !== undefined; instruction = instruction.next) {
      const { opcode, bits } = instruction;
      const mnemonic = `${MNEMONICS[opcode]}${bits === 0 ? "" : `.${bits}`}`;
      const line = `${mnemonic.padEnd(MNEMONIC_COLUMNS)} ${this.operands(instruction, block)}`;
      text += `\t${line.trimEnd()}${addsRemarks ? remarks(instruction) : ""}\n`;
    }
    return `${text}\n`;
  }

  private label(block: Block): string {
    return `.L${this.labelBase + currentBlock(block).id}`;
  }

  private value(value: Value): string {
    const suffix = value.name === "" ? "" : `(${value.name})`;
    switch (value.opcode) {
      case Opcode.None:
        return "VOID";
      case Opcode.Undefined:
        return "UNDEF";
      case Opcode.Constant:
        return `$${integer(value.constant)}`;
      case Opcode.Symbol:
        return symbolName(value.variable as Variable);
      case Opcode.Argument:
        return `%arg${value.offset}`;
      case Opcode.PhiSource: {
        const number = this.phiSourceNumbers.get(value) ?? ++this.phiSourceCount;
        this.phiSourceNumbers.set(value, number);
        return `%phi${number}${suffix}`;
      }
      default:
        return `%r${this.registerBase + value.id}${suffix}`;
    }
  }

  private list(values: readonly Value[]): string {
    return values.map((value) => this.value(value)).join(", ");
  }

  private operands(instruction: Value, block: Block): string {
    const { opcode, left, right, third, offset, detail } = instruction;
    const shown = (detail.shown ?? []).map((value) => this.value(value));
    switch (opcode) {
      case Opcode.Store:
        return `${this.value(right)} -> ${offset}[${this.value(left)}]`;
      case Opcode.Asm:
        return this.asm(instruction);
      case Opcode.Context:
        return `${instruction.flags & Flag.Asserts ? "check: " : ""}${[offset, ...shown].join(", ")}`;
      case Opcode.InlineEntry:
        return [instruction.variable?.name, ...shown].join(", ");
      case Opcode.Declare:
      case Opcode.Discard:
      case Opcode.Annotation:
        return [...(detail.context?.words ?? []), ...shown].join(", ");
      case Opcode.Range:
        return `${this.value(left)} between ${this.value(right)}..${this.value(third)}`;
      case Opcode.InlinedCall: {
        const call = [instruction.variable?.name, ...shown.slice(1)].join(", ");
        return detail.shown?.[0] === NONE ? call : `${shown[0]} <- ${call}`;
      }
      case Opcode.Jump:
        return this.label(block.successors[0]);
      case Opcode.Branch:
        return `${this.value(left)}, ${this.label(block.successorWhen(true))}, ${this.label(block.successorWhen(false))}`;
      case Opcode.Switch:
        return `${this.value(left)}, ${this.cases(detail.cases ?? [], block.successors)}`;
      case Opcode.ComputedJump:
        return [this.value(left), ...block.successors.map((target) => this.label(target))].join(", ");
      case Opcode.Entry:
      case Opcode.Unreachable:
      case Opcode.Return:
        return left === NONE ? "" : this.value(left);
      default: {
        const sources = this.sources(instruction);
        return opcode === Opcode.Call && instruction.bits === 0 ? sources : `${this.value(instruction)} <- ${sources}`;
      }
    }
  }

  /** What stands to the right of the arrow. */
  private sources({ opcode, left, right, third, operands, offset, sourceBits, detail }: Value): string {
    if (isConversion(opcode) || opcode === Opcode.Repeat) {
      return `(${sourceBits}) ${this.value(left)}`;
    }
    switch (opcode) {
      case Opcode.Slice:
        return `(${sourceBits}) ${this.value(left)}, ${offset}`;
      case Opcode.Member:
      case Opcode.Load:
        return `${offset}[${this.value(left)}]`;
      case Opcode.FloatConstant:
        return scientific(toNumber(detail.float as Real));
      case Opcode.LabelAddress:
        return this.label(detail.label as Block);
      default:
        return this.list([left, right, third, ...operands].filter((operand) => operand !== NONE));
    }
  }

  private cases(cases: readonly CaseRange[], targets: readonly Block[]): string {
    const ranges = cases
      .map((range, index) => ({ ...range, target: targets[index] }))
      .sort((one, other) => Number(one.low - other.low))
      .map(({ low, high, target }) => `${low === high ? low : `${low} ... ${high}`} -> ${this.label(target)}`);
    return [...ranges, `default -> ${this.label(targets[cases.length])}`].join(", ");
  }

  private asm({ operands, detail }: Value): string {
    const { template, inputs, outputs } = detail.asm as Asm;
    const inMemory = outputs.filter((output) => output.inMemory);
    const inRegisters = outputs.filter((output) => !output.inMemory);
    const describe = (heading: string, described: readonly AsmOperand[], values: readonly Value[]): string => {
      const parts = described.map(
        ({ constraint, name }, index) => `"${constraint}" (${this.value(values[index])})${name && ` [${name}]`}`,
      );
      return parts.length === 0 ? "" : `\n\t\t${heading}: ${parts.join(", ")}`;
    };
    const results = [...operands.slice(inputs.length, inputs.length + inMemory.length), ...(detail.shown ?? [])];
    return `"${template}"${describe("out", [...inMemory, ...inRegisters], results)}${describe("in", inputs, operands)}`;
  }
}
