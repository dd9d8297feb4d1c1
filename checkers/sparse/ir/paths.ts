/** Which member a load or store reaches. It holds until the optimiser moves constants into offsets. */
import { type Expression, ExpressionKind, Operator } from "../types/tree.ts";
import { byteSize, completed, isRecord, type Member, type Type, TypeKind, targetOf } from "../types/type.ts";
import type { Value } from "./value.ts";

/** Beyond this a constant stays out of an access's offset, which is a JavaScript number. */
export const LARGEST_OFFSET = 2 ** 40;

/** From one address to the next: to a member, or by a constant index. */
export interface PathStep {
  /** In bytes. */
  readonly offset: number;
  readonly member: Member | undefined;
  /** The struct or union that has the member. */
  readonly record: Type | undefined;
}

/** The bytes that an address adds to its `innerAddress`; undefined unless it is such a step. */
export function constantStep(address: Expression): number | undefined {
  if (address.kind === ExpressionKind.MemberAddress) return address.offset;
  if (address.kind !== ExpressionKind.Binary || address.operator !== Operator.Add) return undefined;
  const { right, type } = address;
  if (right.kind !== ExpressionKind.Integer) return undefined;
  const step = Number(BigInt.asIntN(type.plain.bits, right.value));
  return Math.abs(step) > LARGEST_OFFSET ? undefined : step;
}

/** Of an address that has a `constantStep`. */
export function innerAddress(address: Expression): Expression {
  if (address.kind === ExpressionKind.MemberAddress) return address.base;
  return address.kind === ExpressionKind.Binary ? address.left : address;
}

function stepOf(address: Expression, offset: number): PathStep {
  if (address.kind !== ExpressionKind.MemberAddress) return { offset, member: undefined, record: undefined };
  return { offset, member: address.member, record: address.base.type.plain.target };
}

/** An initializer names no members, so they are found by where they lie. Anonymous ones make no step of their own. */
export function pathWithin(object: Type, offset: number, wanted: Type): PathStep[] | undefined {
  if (offset === 0 && object.plain === wanted.plain) return [];
  if (object.kind === TypeKind.Array) {
    const within = offset % byteSize(targetOf(object));
    const rest = pathWithin(targetOf(object), within, wanted);
    return rest && [{ offset: offset - within, member: undefined, record: undefined }, ...rest];
  }
  for (const member of isRecord(object) ? (completed(object).members ?? []) : []) {
    const within = offset - member.offset;
    const rest = within >= 0 && within < byteSize(member.type) ? pathWithin(member.type, within, wanted) : undefined;
    if (rest === undefined) continue;
    if (member.name !== "" || rest.length === 0) return [{ offset: member.offset, member, record: object }, ...rest];
    return [{ ...rest[0], offset: member.offset + rest[0].offset, record: object }, ...rest.slice(1)];
  }
  return undefined;
}

/** The steps from `left` to what a load, a store or a `Member` reaches. Their offsets add up to its own. */
export function pathOf({ origin, left, offset, type }: Value): PathStep[] {
  if (origin?.kind === ExpressionKind.MemberAddress) return [stepOf(origin, offset)];
  if (origin?.kind !== ExpressionKind.Dereference) {
    const found = left.variable && type && pathWithin(left.variable.type, offset, type);
    return found ?? (offset === 0 ? [] : [{ offset, member: undefined, record: undefined }]);
  }
  const steps: PathStep[] = [];
  let { address } = origin;
  for (let step = constantStep(address); step !== undefined; step = constantStep(address)) {
    steps.push(stepOf(address, step));
    address = innerAddress(address);
  }
  return steps.reverse();
}
