/** The functions of one unit, as every analysis is given them. */
import { normalize } from "node:path";
import { entryFor, type Facet, type Facets, type FunctionKey, memberKey, parameterKey } from "../../facet.ts";
import type { Location } from "../../finding.ts";
import { isAutomatic } from "../ir/operations.ts";
import { constantStep, innerAddress } from "../ir/paths.ts";
import type { Position } from "../lex/position.ts";
import type { AnalysisOptions } from "../options/options.ts";

import type { FileLocation } from "../preprocess/source-map.ts";
import {
  type Asm,
  type Call,
  type Dereference,
  type Expression,
  ExpressionKind,
  type FunctionBody,
  type InlinedCall,
  Operator,
  type Statement,
  type Variable,
} from "../types/tree.ts";
import { Modifier, TypeKind } from "../types/type.ts";
import { directCallee, Walker } from "./walker.ts";

export interface UnitFacts {
  readonly options: AnalysisOptions;
  readonly globalNamed: (name: string) => Variable | undefined;
  /** Whether the main file uses one of the identifiers, by itself or through a macro. */
  readonly usesAnyOf: (names: readonly string[]) => boolean;
  /** Whether `callee(variable)` is written between two places, be it in code that is never computed. */
  readonly spellsCall: (callee: string, variable: string, from: Position, to: Position) => boolean;
  readonly inMainFile: (position: Position) => boolean;
  readonly locate: (position: Position) => FileLocation;
  /** The identifier that the source has there. */
  readonly wordAt: (position: Position) => string;
  /** The end of the main file. */
  readonly endPosition: Position;
  /** What the index says of the functions that the unit uses, and callers of those that it defines. */
  readonly known?: Facets | undefined;
}

export class UnitCode {
  readonly bodies: ReadonlyMap<Variable, FunctionBody>;
  private readonly file: string;
  private parameterKeys: ReadonlyMap<Variable, FunctionKey> | undefined = undefined;
  /** An initializer may name its own variable. */
  private readonly following = new Set<Variable>();
  private readonly repeating = new Map<Variable, boolean>();

  constructor(
    /** Folded. */
    readonly functions: readonly FunctionBody[],
    readonly facts: UnitFacts,
  ) {
    this.bodies = new Map(functions.map((body) => [body.variable, body]));
    this.file = facts.locate(facts.endPosition).path;
  }

  /** Of a function or a variable that outlives its calls. */
  keyOf({ name, modifiers }: Variable): FunctionKey {
    return modifiers & Modifier.Static ? `${name}:${this.file}` : name;
  }

  /** The reverse, for what is static in this unit. */
  staticOf(key: FunctionKey, name: string): Variable | undefined {
    return key === `${name}:${this.file}` ? this.facts.globalNamed(name) : undefined;
  }

  /** Undefined for a call through a pointer that is neither a member nor a parameter. */
  keyOfCall(call: Call): FunctionKey | undefined {
    return this.keyOfTarget(call.callee);
  }

  /** For what a pointer to a function points to. */
  keyOfTarget(pointer: Expression): FunctionKey | undefined {
    if (pointer.kind === ExpressionKind.Address) return this.keyOf(pointer.variable);
    if (pointer.kind === ExpressionKind.Cast) return this.keyOfTarget(pointer.operand);
    if (pointer.kind !== ExpressionKind.Dereference) return undefined;
    const { address, type } = pointer;
    if (type.kind === TypeKind.Function) return this.keyOfTarget(address);
    if (address.kind !== ExpressionKind.Address) return keyOfMember(pointer);
    const { variable } = address;
    if (!isAutomatic(variable) || variable.modifiers & (Modifier.Assigned | Modifier.Addressable)) return undefined;
    const { initializer } = variable;
    // That of an inline function's parameter is its argument.
    if (initializer !== undefined)
      return this.following.has(variable) ? undefined : this.keyOfInitial(variable, initializer);
    this.parameterKeys ??= new Map(
      this.functions.flatMap((body) =>
        body.parameters.map((each, index) => [each, parameterKey(this.keyOf(body.variable), index)] as const),
      ),
    );
    return this.parameterKeys.get(variable);
  }

  private keyOfInitial(variable: Variable, initializer: Expression): FunctionKey | undefined {
    this.following.add(variable);
    const key = this.keyOfTarget(initializer);
    this.following.delete(variable);
    return key;
  }

  /** Whether code in other files can call it. */
  isShared({ modifiers }: Variable): boolean {
    return (modifiers & (Modifier.Static | Modifier.Addressable)) !== Modifier.Static;
  }

  /** Undefined without an index too. */
  summaryOf<Summary>({ name }: Pick<Facet<never, Summary>, "name" | "merge">, key: FunctionKey): Summary | undefined {
    return entryFor(this.facts.known?.[name]?.summaries, key) as Summary | undefined;
  }

  remarksOn({ name }: Pick<Facet, "name">, key: FunctionKey): readonly string[] {
    return entryFor(this.facts.known?.[name]?.remarks, key) ?? [];
  }

  /** For a summary, in which a position would mean nothing. */
  locationOf(position: Position): Location {
    const { path, line, column } = this.facts.locate(position);
    return { file: normalize(path || this.file), line, column };
  }

  /** Whether a call only looks at things, so that it gives the same result while they stay the same. */
  repeats(call: Call | InlinedCall): boolean {
    const callee = call.kind === ExpressionKind.Call ? directCallee(call) : call.callee;
    if (callee === undefined) return false;
    if (callee.modifiers & Modifier.Pure) return true;
    if (call.kind === ExpressionKind.InlinedCall) return this.onlyLooks(call.body);
    const body = this.bodies.get(callee)?.body;
    if (body === undefined) return false;
    if (!this.repeating.has(callee)) {
      this.repeating.set(callee, false);
      this.repeating.set(callee, this.onlyLooks(body));
    }
    return this.repeating.get(callee) === true;
  }

  private onlyLooks(body: Statement): boolean {
    const finder = new ChangeFinder(this);
    finder.statement(body);
    return !finder.hasFound;
  }
}

/** For a member of a struct with a tag. */
export function keyOfMember({ address }: Dereference): FunctionKey | undefined {
  if (address.kind !== ExpressionKind.MemberAddress) return undefined;
  const tag = address.base.type.plain.target?.plain.name;
  return tag ? memberKey(tag, address.member.name) : undefined;
}

function isInVariable(outermost: Expression): boolean {
  let address = outermost;
  while (constantStep(address) !== undefined) address = innerAddress(address);
  if (address.kind === ExpressionKind.Cast) return isInVariable(address.operand);
  if (address.kind === ExpressionKind.Binary && address.operator === Operator.Add) return isInVariable(address.left);
  return address.kind === ExpressionKind.Address && isAutomatic(address.variable);
}

/** Looks for a write outside the function's variables, or a result that could differ the next time. */
class ChangeFinder extends Walker {
  hasFound = false;

  constructor(private readonly unit: UnitCode) {
    super();
  }

  protected override call(call: Call): void {
    if (this.hasFound || call.type.kind === TypeKind.Void || directCallee(call)?.name.startsWith("__builtin_")) return;
    this.hasFound = !this.unit.repeats(call);
  }

  protected override inlinedCall(call: InlinedCall): void {
    if (!this.hasFound) super.inlinedCall(call);
  }

  protected override write({ address }: Dereference): void {
    this.hasFound ||= !isInVariable(address);
  }

  protected override asm({ outputs }: Asm): void {
    this.hasFound ||= outputs.some(({ inMemory, value }) => inMemory && !isInVariable(value));
  }
}
