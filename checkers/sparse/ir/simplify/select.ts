/** Rules for selects and phis. */
import { mask } from "../arithmetic.ts";
import { isExtension, Opcode, opposite } from "../opcode.ts";
import type { Procedure } from "../procedure.ts";
import { type Block, hasConstant, isConstant, isZero, NONE, type Value } from "../value.ts";
import { partnerOf } from "./algebra.ts";

/** How many phis that feed each other are searched for their one real value. */
const LARGEST_PHI_WEB = 64;

/** A simpler condition that says the same, or says the opposite. */
export function simplerCondition(condition: Value): { readonly value: Value; readonly inverted: boolean } | undefined {
  const { opcode, left, right, third } = condition;
  if ((opcode === Opcode.Equal || opcode === Opcode.NotEqual) && isZero(right)) {
    return { value: left, inverted: opcode === Opcode.Equal };
  }
  if (isExtension(opcode)) {
    return { value: left, inverted: false };
  }
  if (opcode === Opcode.Select && isConstant(right) && isConstant(third)) {
    return isZero(right) === isZero(third)
      ? { value: right, inverted: false }
      : { value: left, inverted: isZero(right) };
  }
  return undefined;
}

function isPowerOfTwo(number: bigint): boolean {
  return number !== 0n && (number & (number - 1n)) === 0n;
}

export function simplifySelect(procedure: Procedure, select: Value): boolean {
  const { left: condition, right: whenTrue, third: whenFalse } = select;
  if (isConstant(condition) || whenTrue === whenFalse) {
    return procedure.replace(select, isZero(condition) ? whenFalse : whenTrue);
  }
  const simpler = simplerCondition(condition);
  if (simpler !== undefined) {
    const { value, inverted } = simpler;
    return procedure.rewrite(
      select,
      Opcode.Select,
      value,
      inverted ? whenFalse : whenTrue,
      inverted ? whenTrue : whenFalse,
    );
  }
  if (isConstant(whenTrue) && isConstant(whenFalse) && (whenTrue.constant | whenFalse.constant) === 1n) {
    select.sourceBits = condition.bits;
    return procedure.rewrite(
      select,
      isZero(whenTrue) ? Opcode.Equal : Opcode.NotEqual,
      condition,
      procedure.constant(0n),
    );
  }
  if ((condition === whenTrue && isZero(whenFalse)) || (condition === whenFalse && isZero(whenTrue))) {
    return procedure.replace(select, whenTrue);
  }
  return (
    simplifyByCondition(procedure, select) ||
    factorSelect(procedure, select, whenTrue, whenFalse) ||
    factorSelect(procedure, select, whenFalse, whenTrue)
  );
}

function simplifyByCondition(procedure: Procedure, select: Value): boolean {
  const { left: condition, right: whenTrue, third: whenFalse, bits } = select;
  const { opcode, left, right } = condition;
  switch (opcode) {
    case Opcode.Equal:
    case Opcode.NotEqual:
      // Where the two are equal, either will do.
      return (
        partnerOf(condition, whenTrue) === whenFalse &&
        procedure.replace(select, opcode === Opcode.Equal ? whenFalse : whenTrue)
      );
    case Opcode.GreaterEqual:
    case Opcode.LessEqual:
    case Opcode.AboveEqual:
    case Opcode.BelowEqual:
      return (
        condition.uses === 1 &&
        procedure.rewrite(condition, opposite(opcode), left, right) &&
        procedure.rewrite(select, Opcode.Select, condition, whenFalse, whenTrue)
      );
    case Opcode.Greater: {
      // For an absolute value it does not matter which side takes zero.
      const isAbsolute = whenTrue === left && whenFalse.opcode === Opcode.Negate && whenFalse.left === left;
      if (!isAbsolute || !isConstant(right) || right.constant !== mask(bits)) {
        return false;
      }
      const positive = procedure.insertBefore(select, opcode, condition.bits, left, procedure.constant(0n));
      positive.sourceBits = bits;
      return procedure.rewrite(select, Opcode.Select, positive, whenTrue, whenFalse);
    }
    default: {
      // One bit chooses between another bit and zero: move it there.
      const movesBit =
        hasConstant(condition, Opcode.And) && condition.bits === bits && isConstant(whenTrue) && isZero(whenFalse);
      if (!movesBit || !isPowerOfTwo(right.constant) || !isPowerOfTwo(whenTrue.constant)) {
        return false;
      }
      const distance = whenTrue.constant.toString(2).length - right.constant.toString(2).length;
      const shift = distance < 0 ? Opcode.ShiftRightLogical : Opcode.ShiftLeft;
      return procedure.rewrite(select, shift, condition, procedure.constant(BigInt(Math.abs(distance))));
    }
  }
}

/** p ? x + y : y is (p ? x : 0) + y, and likewise for | and ^. */
function factorSelect(procedure: Procedure, select: Value, operation: Value, common: Value): boolean {
  const { opcode } = operation;
  const hasNeutralZero = opcode === Opcode.Add || opcode === Opcode.Or || opcode === Opcode.Xor;
  const extra = hasNeutralZero && operation.uses === 1 ? partnerOf(operation, common) : undefined;
  if (extra === undefined) {
    return false;
  }
  const zero = procedure.constant(0n);
  const isFirst = operation === select.right;
  const chosen = procedure.insertBefore(select, Opcode.Select, select.bits, NONE);
  procedure.rewrite(chosen, Opcode.Select, select.left, isFirst ? extra : zero, isFirst ? zero : extra);
  return procedure.rewrite(select, opcode, chosen, common);
}

/** The one value that a phi can have, looking through the phis that feed it. */
function soleValue(procedure: Procedure, phi: Value): Value | undefined {
  const seen = procedure.newStamp();
  const web = [phi];
  let sole: Value | undefined;
  phi.stamp = seen;
  for (const member of web) {
    for (const { left: value } of member.operands) {
      if (value === sole || value.stamp === seen) {
        continue;
      }
      if (sole === undefined) {
        sole = value;
      } else if (value.opcode === Opcode.Phi && web.length < LARGEST_PHI_WEB) {
        value.stamp = seen;
        web.push(value);
      } else {
        return undefined;
      }
    }
  }
  return sole ?? procedure.undefinedValue(phi.bits);
}

/** The block whose branch decides that `source` is taken, if its value is available there. */
function decidingBlock(source: Value): Block {
  const block = source.block as Block;
  const isPassedThrough = block.predecessors.length === 1 && block.successors.length === 1;
  // An asm's output belongs to no block, so it might come from this one.
  const isComputedHere = source.left.block === block || source.left.opcode === Opcode.AsmOutput;
  return isPassedThrough && !isComputedHere ? block.predecessors[0] : block;
}

/** A phi after the two arms of one branch, neither of which computes its value, is a select. */
function convertToSelect(procedure: Procedure, phi: Value): boolean {
  const join = phi.block as Block;
  const { operands: sources } = phi;
  if (sources.length !== 2 || join.predecessors.length !== 2) {
    return false;
  }
  const [first, second] = sources;
  if (first.block === second.block || !sources.every((source) => join.predecessors.includes(source.block as Block))) {
    return false;
  }
  const decider = decidingBlock(first);
  const branch = decider.terminator;
  if (decider !== decidingBlock(second) || branch.opcode !== Opcode.Branch) {
    return false;
  }
  const firstIsTrue = decider.successorWhen(true) === (first.block === decider ? join : first.block);
  const select = procedure.insertBefore(branch, Opcode.Select, phi.bits, NONE);
  select.name = phi.name;
  select.type = phi.type;
  procedure.rewrite(
    select,
    Opcode.Select,
    branch.left,
    (firstIsTrue ? first : second).left,
    (firstIsTrue ? second : first).left,
  );
  return procedure.replace(phi, select);
}

export function simplifyPhi(procedure: Procedure, phi: Value): boolean {
  const sole = soleValue(procedure, phi);
  return sole === undefined ? convertToSelect(procedure, phi) : procedure.replace(phi, sole);
}
