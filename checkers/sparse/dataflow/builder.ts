/** Puts a flow graph together. */
import type { Position } from "../lex/position.ts";
import { completed, isRecord, isScalar, type Member, type Type, TypeKind } from "../types/type.ts";
import { Bound, TooIntricate } from "./bounds.ts";
import { Block, type Event, Store } from "./graph.ts";
import { type Term, TermKind, type Terms } from "./terms.ts";

/** The members of a larger struct are not followed through a copy or an initializer. */
const MOST_MEMBERS = 16;

function followedMembers(type: Type): readonly Member[] {
  const { members = [] } = completed(type);
  if (members.length > MOST_MEMBERS) return [];
  return members.filter((member) => isScalar(member.type) && member.type.kind !== TypeKind.Array);
}

export class Builder<Own extends Event> {
  readonly blocks: Block<Own>[] = [];
  current = new Block<Own>();

  constructor(readonly terms: Terms) {
    this.start(this.current);
  }

  /** Goes on in `block`, which the code before it does not fall into. */
  start(block: Block<Own>): void {
    if (this.blocks.length >= Bound.Blocks) throw new TooIntricate("it is too long");
    block.order = this.blocks.length;
    this.blocks.push(block);
    this.current = block;
    this.terms.now = block.order;
  }

  add(step: Store | Own): void {
    this.current.steps.push(step);
  }

  store(address: Term, value: Term): void {
    this.add(new Store(address, value));
  }

  /** Nothing is known of the object any more. */
  clobber(address: Term): void {
    this.add(new Store(address, this.terms.unknown(address.name), true));
  }

  /** A struct is copied member by member. */
  assign(address: Term, value: Term, type: Type | undefined): void {
    const { terms } = this;
    if (type === undefined || !isRecord(type)) {
      this.store(address, value);
      return;
    }
    this.clobber(address);
    if (value.kind !== TermKind.Load && value !== terms.zero) return;
    for (const member of followedMembers(type)) {
      const memberOf = (object: Term): Term => terms.member(object, member, member.offset, type);
      this.store(memberOf(address), value === terms.zero ? value : terms.load(memberOf(value.left)));
    }
  }

  /** No path goes on from here. */
  stop(): void {
    this.start(new Block());
  }

  /** Ends the current block. */
  branch(condition: Term, successors: Block<Own>[], isOwn: boolean, position: Position): void {
    if (condition.kind === TermKind.Constant) {
      this.current.successors = [successors[condition.number === 0 ? 1 : 0]];
    } else {
      this.current.branch = { condition, isOwn, position, targets: successors.map((block) => block.position) };
      this.current.successors = successors;
    }
  }

  /** Adds the steps of `whenTrue` where `condition` holds, and those of `whenFalse` elsewhere. */
  choose(condition: Term, whenTrue: () => void, whenFalse?: () => void): void {
    const [trueBlock, falseBlock, end] = [new Block<Own>(), new Block<Own>(), new Block<Own>()];
    this.branch(condition, [trueBlock, falseBlock], false, 0);
    this.start(trueBlock);
    whenTrue();
    this.current.successors = [end];
    this.start(falseBlock);
    whenFalse?.();
    this.current.successors = [end];
    this.start(end);
  }

  select(condition: Term, whenTrue: Term, whenFalse: Term, type?: Type): Term {
    const result = this.terms.temporary();
    this.choose(
      condition,
      () => this.assign(result, whenTrue, type),
      () => this.assign(result, whenFalse, type),
    );
    return this.terms.load(result);
  }
}
