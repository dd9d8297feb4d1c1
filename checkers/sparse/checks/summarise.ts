/** What a unit contributes to the index. */
import {
  type FacetPart,
  type FileSummaries,
  type FunctionKey,
  isMemberKey,
  memberKey,
  parameterKey,
  UNKNOWN_TARGET,
} from "../../facet.ts";
import { flowFacet } from "../../summaries/flow/facet.ts";
import { lockFacet } from "../../summaries/locks.ts";
import { keyOfMember, UnitCode } from "../dataflow/unit-code.ts";
import { Walker } from "../dataflow/walker.ts";
import { pathWithin } from "../ir/paths.ts";
import { type Call, type Dereference, type Expression, ExpressionKind, type Variable } from "../types/tree.ts";
import { Modifier, type Type, TypeKind } from "../types/type.ts";
import { draftFlow } from "./flow/analysis.ts";
import { draftLocks } from "./locks/drafts.ts";

/** One line for each of the `FACETS`. */
const SUMMARISERS: Readonly<Record<string, (unit: UnitCode) => FacetPart>> = {
  [lockFacet.name]: draftLocks,
  [flowFacet.name]: draftFlow,
};

function pointsToFunction(type: Type): boolean {
  return type.kind === TypeKind.Pointer && type.plain.target?.kind === TypeKind.Function;
}

/** Finds what is called, and the functions that are put into members and parameters. */
class MemberFinder extends Walker {
  readonly called = new Set<FunctionKey>();
  readonly targets = new Map<FunctionKey, Set<FunctionKey>>();

  constructor(private readonly unit: UnitCode) {
    super();
  }

  override declaration(variable: Variable): void {
    const { initializer } = variable;
    for (const { offset, type, value } of initializer?.kind === ExpressionKind.Aggregate ? initializer.entries : []) {
      const { member, record } = (pointsToFunction(type) && pathWithin(variable.type, offset, type)?.at(-1)) || {};
      if (member && record?.plain.name) this.store(memberKey(record.plain.name, member.name), value);
    }
    super.declaration(variable);
  }

  protected override call(call: Call): void {
    const key = this.unit.keyOfCall(call);
    if (key === undefined) return;
    this.called.add(key);
    if (isMemberKey(key)) return;
    for (const [index, argument] of call.arguments.entries())
      if (pointsToFunction(argument.type)) this.store(parameterKey(key, index), argument);
  }

  protected override write(target: Dereference, value: Expression | undefined): void {
    const member = pointsToFunction(target.type) ? keyOfMember(target) : undefined;
    if (member !== undefined && value !== undefined) this.store(member, value);
  }

  private store(member: FunctionKey, value: Expression): void {
    if (value.kind === ExpressionKind.Cast) {
      this.store(member, value.operand);
    } else if (value.kind === ExpressionKind.Conditional) {
      this.store(member, value.whenTrue ?? value.condition);
      this.store(member, value.whenFalse);
    } else if (value.kind !== ExpressionKind.Integer) {
      const target = this.unit.keyOfTarget(value) ?? UNKNOWN_TARGET;
      if (target !== member) this.targets.set(member, (this.targets.get(member) ?? new Set()).add(target));
    }
  }
}

/** No summary is asked for of a static function that is in no member or parameter, such as an initcall or a trace probe. */
class ReachableCode extends UnitCode {
  constructor(
    { functions, facts }: UnitCode,
    private readonly targets: ReadonlySet<FunctionKey>,
  ) {
    super(functions, facts);
  }

  override isShared(variable: Variable): boolean {
    return !(variable.modifiers & Modifier.Static) || this.targets.has(this.keyOf(variable));
  }
}

/** `objects` are the variables that the unit defines, and `linked` all with linkage that it has had a use for. */
export function summarise(code: UnitCode, objects: readonly Variable[], linked: readonly Variable[]): FileSummaries {
  const finder = new MemberFinder(code);
  for (const variable of objects) finder.declaration(variable);
  for (const { body } of code.functions) finder.statement(body);
  const unit = new ReachableCode(code, new Set([...finder.targets.values()].flatMap((targets) => [...targets])));
  const own = new Set(objects);
  const others = linked.filter(
    (each) => !(each.modifiers & Modifier.Static) && !unit.bodies.has(each) && !own.has(each),
  );
  const { known } = unit.facts;
  const wanted = Object.entries(SUMMARISERS).filter(([name]) => known === undefined || name in known);
  const facets = wanted.map(([name, draft]) => [name, draft(unit)] as const);
  const shared = unit.functions.flatMap(({ variable }) => (unit.isShared(variable) ? unit.keyOf(variable) : []));
  return {
    defines: [...new Set([...shared, ...facets.flatMap(([, { summaries }]) => Object.keys(summaries))])].sort(),
    uses: [...others.map(({ name }) => name), ...[...finder.called].filter(isMemberKey)].sort(),
    uncalled: others.flatMap(({ name, type }) =>
      type.kind === TypeKind.Function && !finder.called.has(name) ? name : [],
    ),
    targets: Object.fromEntries(Array.from(finder.targets, ([member, targets]) => [member, [...targets].sort()])),
    facets: Object.fromEntries(facets),
  };
}
