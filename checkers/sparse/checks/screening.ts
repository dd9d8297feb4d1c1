/**
 * Whether the checks on the IR could find anything in a function. In most they cannot: no shift has a count that the
 * optimiser could make too large, and no variable is reached but at a known place within it. One walk over the tree shows
 * that, in a tenth of the time that the IR takes. In doubt, the answer is yes.
 */
import { accessWidth } from "../ir/builder.ts";
import { Opcode } from "../ir/opcode.ts";
import { conversionOf, isAutomatic, width } from "../ir/operations.ts";
import { constantStep } from "../ir/paths.ts";
import type { AnalysisOptions } from "../options/options.ts";
import {
  type Call,
  type Dereference,
  type Expression,
  ExpressionKind,
  type FunctionBody,
  type InlinedCall,
  Operator,
  type Statement,
  StatementKind,
  type Variable,
} from "../types/tree.ts";
import { type Type, TypeKind, valueType } from "../types/type.ts";
import { BLOCK_FUNCTIONS } from "./instructions.ts";

/** A value that is the address of a variable plus some bytes, or that the optimiser may find to be one. */
interface Lead {
  readonly variable: Variable | undefined;
  readonly offset: number;
}

const VAGUE: Lead = { variable: undefined, offset: 0 };

/** The flags under which the IR has more to say than this file allows for. */
const WIDER_FLAGS = ["tautological-compare", "used-to-be-signed"];

/** The IR walks long chains of operators in a loop. */
const DEEPEST_EXPRESSION = 200;
const MOST_WALKS = 3;

export function mayHaveFindings({ variable, body }: FunctionBody, options: AnalysisOptions): boolean {
  if (options.verbosity > 0 || WIDER_FLAGS.some((flag) => options.warnings.has(flag))) return true;
  if (variable.contexts.length > 0 && !options.preciseContext) return true;
  const screen = new Screen(options);
  for (let walk = 0; walk < MOST_WALKS && !screen.isInDoubt; walk++) {
    screen.isStale = false;
    screen.statement(body);
    if (!screen.isStale) return screen.isInDoubt;
  }
  return true;
}

/** For a value that is one of two. */
function either(one: Lead | undefined, other: Lead | undefined): Lead | undefined {
  if (one === undefined || other === undefined) return one ?? other;
  return one.variable === other.variable && one.offset === other.offset ? one : VAGUE;
}

function moved(lead: Lead | undefined, step: number): Lead | undefined {
  return lead?.variable === undefined || step === 0 ? lead : { variable: lead.variable, offset: lead.offset + step };
}

function isShift(operator: Operator | undefined): boolean {
  return operator === Operator.ShiftLeft || operator === Operator.ShiftRight;
}

function isSmallCount(count: Expression, bits: number): boolean {
  if (count.kind === ExpressionKind.Integer) return count.value < bits;
  if (count.kind === ExpressionKind.Cast) return isSmallCount(count.operand, Math.min(bits, 128));
  if (count.kind !== ExpressionKind.Binary || count.right.kind !== ExpressionKind.Integer) return false;
  if (count.operator === Operator.And) return count.right.value < bits;
  return count.operator === Operator.Remainder && !count.type.plain.signed && count.right.value <= bits;
}

/** Its methods give the `Lead` of what they walk, if that has one. */
class Screen {
  isInDoubt = false;
  /** A variable has been given a lead that code before it, by way of a jump, may read. */
  isStale = false;
  /** What is ever stored in any part of a variable. A lead that is stored anywhere else is a reason for doubt. */
  private readonly held = new Map<Variable, Lead>();
  private depth = 0;
  /** Of the inlined call that is being walked. */
  private returned: Lead | undefined = undefined;

  constructor(private readonly options: AnalysisOptions) {}

  statement(first: Statement | undefined): Lead | undefined {
    for (let node = first; node !== undefined && !this.isInDoubt; ) {
      switch (node.kind) {
        case StatementKind.Expression:
          return this.value(node.expression);
        case StatementKind.Block: {
          let last: Lead | undefined;
          for (let index = 0; index < node.statements.length; index++) last = this.statement(node.statements[index]);
          return last;
        }
        case StatementKind.Declaration:
          for (let index = 0; index < node.variables.length; index++) this.declare(node.variables[index]);
          return undefined;
        case StatementKind.If:
          this.value(node.condition);
          this.statement(node.whenTrue);
          node = node.whenFalse;
          break;
        case StatementKind.Loop:
          this.statement(node.setup);
          this.value(node.condition);
          this.statement(node.step);
          node = node.body;
          break;
        case StatementKind.Switch:
          this.value(node.value);
          node = node.body;
          break;
        case StatementKind.Labelled:
        case StatementKind.Case:
          node = node.body;
          break;
        case StatementKind.Return: {
          const lead = this.value(node.value);
          this.returned = either(this.returned, lead);
          return undefined;
        }
        case StatementKind.ComputedGoto:
          return this.value(node.address);
        case StatementKind.Asm:
          for (const { value } of node.inputs) this.value(value);
          for (const { value } of node.outputs) this.value(value);
          return undefined;
        case StatementKind.Context:
          if (!this.options.preciseContext) this.isInDoubt = true;
          return undefined;
        case StatementKind.Range:
          this.isInDoubt = true;
          return undefined;
        default:
          return undefined;
      }
    }
    return undefined;
  }

  private declare(variable: Variable): void {
    const { initializer } = variable;
    if (initializer === undefined || !isAutomatic(variable)) return;
    if (initializer.kind === ExpressionKind.Aggregate) {
      for (const entry of initializer.entries) {
        this.access({ variable, offset: entry.offset }, accessWidth(entry.type) * entry.count);
        this.hold(variable, this.value(entry.value));
      }
    } else {
      this.hold(variable, this.value(initializer));
    }
  }

  /** Returns whether that is news. */
  private hold(variable: Variable, lead: Lead | undefined): boolean {
    if (lead === undefined) return false;
    const before = this.held.get(variable);
    const after = either(before, lead) as Lead;
    this.held.set(variable, after);
    return after !== before;
  }

  /** `update` is what the object holds afterwards, given what it held. Gives that too. */
  private write(target: Dereference, update: (old: Lead | undefined) => Lead | undefined): Lead | undefined {
    const place = this.place(target);
    const lead = update(place?.variable && this.held.get(place.variable));
    if (place?.variable !== undefined) this.isStale = this.hold(place.variable, lead) || this.isStale;
    // No program reads a function as data through the member that it has just stored it in.
    else if (lead !== undefined && lead.variable?.type.kind !== TypeKind.Function) this.isInDoubt = true;
    return lead;
  }

  private access({ variable, offset }: Lead, bits: number): void {
    const size = variable === undefined ? 0 : Math.ceil(width(variable.type) / 8);
    if (variable === undefined || (size > 0 && (offset < 0 || offset * 8 + bits > size * 8))) this.isInDoubt = true;
  }

  private place({ address, type }: Dereference): Lead | undefined {
    const lead = this.value(address);
    if (lead !== undefined) this.access(lead, accessWidth(type));
    return lead;
  }

  private convert(from: Type, to: Type): void {
    if ((from.kind === TypeKind.Pointer) === (to.kind === TypeKind.Pointer) || width(from) === width(to)) return;
    if (to.kind === TypeKind.Void || valueType(to).kind === TypeKind.Bool) return;
    const opcode = conversionOf(from, to);
    if (opcode === Opcode.IntegerToPointer || opcode === Opcode.PointerToInteger) this.isInDoubt = true;
  }

  private value(node: Expression | undefined): Lead | undefined {
    if (this.depth > DEEPEST_EXPRESSION) this.isInDoubt = true;
    if (node === undefined || this.isInDoubt) return undefined;
    this.depth++;
    const lead = this.leadOf(node);
    this.depth--;
    return lead;
  }

  private leadOf(node: Expression): Lead | undefined {
    switch (node.kind) {
      case ExpressionKind.Address:
        return { variable: node.variable, offset: 0 };
      case ExpressionKind.CompoundLiteral:
        this.declare(node.variable);
        return { variable: node.variable, offset: 0 };
      case ExpressionKind.MemberAddress:
        return moved(this.value(node.base), node.offset);
      case ExpressionKind.Dereference: {
        const { address, type } = node;
        if (type.kind === TypeKind.Function) return this.value(address);
        if (address.kind === ExpressionKind.Address && address.variable.type === type)
          return this.held.get(address.variable);
        const variable = this.place(node)?.variable;
        return variable && this.held.get(variable);
      }
      case ExpressionKind.Slice:
        return this.value(node.base);
      case ExpressionKind.Cast:
        this.convert(node.operand.type, node.type);
        return this.value(node.operand);
      case ExpressionKind.Unary: {
        const lead = this.value(node.operand);
        return node.operator === Operator.LogicalNot ? undefined : lead && VAGUE;
      }
      case ExpressionKind.Increment:
        return this.write(node.target, (old) => old && VAGUE);
      case ExpressionKind.Binary: {
        if (isShift(node.operator) && !isSmallCount(node.right, width(node.type))) this.isInDoubt = true;
        const left = this.value(node.left);
        const step = left && constantStep(node);
        return step === undefined ? (this.value(node.right) ?? left) && VAGUE : moved(left, step);
      }
      case ExpressionKind.Compare:
      case ExpressionKind.Logical:
        this.value(node.left);
        this.value(node.right);
        return undefined;
      case ExpressionKind.Comma:
        this.value(node.left);
        return this.value(node.right);
      case ExpressionKind.Conditional: {
        const condition = this.value(node.condition);
        return either(node.whenTrue === undefined ? condition : this.value(node.whenTrue), this.value(node.whenFalse));
      }
      case ExpressionKind.Assignment: {
        const { operator, target, value } = node;
        if (isShift(operator) && !isSmallCount(value, width(value.type))) this.isInDoubt = true;
        if (operator !== undefined) this.convert(target.type, value.type);
        const lead = this.value(value);
        return this.write(target, (old) => (operator === undefined ? lead : (lead ?? old) && VAGUE));
      }
      case ExpressionKind.Call:
        this.call(node);
        return undefined;
      case ExpressionKind.InlinedCall:
        return this.inlinedCall(node);
      case ExpressionKind.Statements:
        return this.statement(node.body);
      case ExpressionKind.Composition:
        for (const operand of node.operands) this.value(operand);
        return undefined;
      default:
        return undefined;
    }
  }

  private call({ callee, arguments: values, contexts }: Call): void {
    const { options } = this;
    for (let index = 0; index < values.length; index++) this.value(values[index]);
    const target = this.value(callee);
    if (contexts.length > 0 && !options.preciseContext) this.isInDoubt = true;
    if (target === undefined || values.length < 3 || !options.warnings.has("memcpy-max-count")) return;
    const count = values[2];
    const isSmall = count.kind === ExpressionKind.Integer && count.value <= options.memcpyMaxCount;
    if (!isSmall && (target.variable === undefined || BLOCK_FUNCTIONS.has(target.variable.name))) this.isInDoubt = true;
  }

  private inlinedCall({ parameters, body }: InlinedCall): Lead | undefined {
    for (let index = 0; index < parameters.length; index++) this.declare(parameters[index]);
    const outer = this.returned;
    this.returned = undefined;
    this.statement(body);
    const { returned } = this;
    this.returned = outer;
    return returned;
  }
}
