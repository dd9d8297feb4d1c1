/**
 * Promotes variables to SSA values, one variable at a time. A phi may stand in the iterated dominance frontier
 * of the stores, but is made only when a load, or another phi, turns out to need it.
 */
import type { Variable } from "../types/tree.ts";
import { Modifier } from "../types/type.ts";
import { dominanceFrontiers, dominates, updateDominators } from "./dominators.ts";
import { Opcode } from "./opcode.ts";
import { isAutomatic, width } from "./operations.ts";
import type { Procedure } from "./procedure.ts";
import { type Block, Flag, NONE, type Value } from "./value.ts";

/** The loads and stores of each symbol; those of one block are together and in order. */
function collectAccesses(procedure: Procedure): Map<Value, Value[]> {
  const accesses = new Map<Value, Value[]>();
  for (const block of procedure.blocks) {
    for (let instruction = block.first; instruction !== undefined; instruction = instruction.next) {
      const { opcode, left } = instruction;
      if (left.opcode === Opcode.Symbol && (opcode === Opcode.Load || opcode === Opcode.Store)) {
        const list = accesses.get(left);
        if (list === undefined) {
          accesses.set(left, [instruction]);
        } else {
          list.push(instruction);
        }
      }
    }
  }
  return accesses;
}

/** The variable must be read and written only as a whole, and always as the same kind of number. */
function isPromotable(symbol: Value, accesses: readonly Value[]): boolean {
  const variable = symbol.variable as Variable;
  const bits = width(variable.type);
  const flags = accesses[0].flags & Flag.Float;
  return (
    isAutomatic(variable) &&
    (variable.modifiers & Modifier.Addressable) === 0 &&
    accesses.length === symbol.uses &&
    accesses.every((access) => access.offset === 0 && access.bits === bits && access.flags === flags)
  );
}

class Promoter {
  private readonly procedure: Procedure;
  private readonly frontiers: readonly (Block[] | undefined)[];
  /** By `treeStart`: equal to `stamp` where the current variable may need a phi. */
  private readonly joins: Int32Array;
  private readonly phis = new Map<Block, Value>();
  private readonly unfed: Value[] = [];
  /** On a block: `held` is the store or phi that gives the variable its value at the block's end. */
  private stamp = 0;
  private symbol = NONE;

  constructor(procedure: Procedure) {
    this.procedure = procedure;
    this.frontiers = dominanceFrontiers(procedure);
    this.joins = new Int32Array(procedure.blocks.length);
  }

  promote(symbol: Value, accesses: readonly Value[]): void {
    const { procedure } = this;
    this.symbol = symbol;
    this.stamp = procedure.newStamp();
    const stores: Value[] = [];
    const exposed: Value[] = [];
    for (const access of accesses) {
      const { block } = access;
      if (block === undefined) {
        continue;
      }
      if (access.opcode === Opcode.Store) {
        block.stamp = this.stamp;
        block.held = access;
        stores.push(access);
      } else if (block.stamp === this.stamp) {
        this.replaceLoad(access, block.held);
      } else {
        exposed.push(access);
      }
    }
    const home = stores.length === 1 ? stores[0].block : undefined;
    if (
      home !== undefined &&
      exposed.every(({ block }) => block !== undefined && block !== home && dominates(home, block))
    ) {
      for (const load of exposed) {
        this.replaceLoad(load, stores[0]);
      }
    } else if (exposed.length > 0) {
      this.connect(stores, exposed);
    }
    for (const store of stores) {
      procedure.remove(store);
    }
  }

  private replaceLoad(load: Value, definition: Value): void {
    this.procedure.replace(load, this.valueOf(definition));
  }

  /** A store is asked for its value only now, since that may be a load that has been replaced meanwhile. */
  private valueOf(definition: Value): Value {
    if (definition === NONE) {
      return this.procedure.undefinedValue(width((this.symbol.variable as Variable).type));
    }
    return definition.opcode === Opcode.Store ? definition.right : definition;
  }

  private connect(stores: readonly Value[], loads: readonly Value[]): void {
    const pending = stores.map((store) => store.block as Block);
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      for (const join of this.frontiers[block.treeStart] ?? []) {
        if (this.joins[join.treeStart] !== this.stamp) {
          this.joins[join.treeStart] = this.stamp;
          pending.push(join);
        }
      }
    }
    this.phis.clear();
    for (const load of loads) {
      if (load.block !== undefined && !this.procedure.removeIfUnused(load)) {
        this.replaceLoad(load, this.definitionOnEntry(load.block));
      }
    }
    for (let phi = this.unfed.pop(); phi !== undefined; phi = this.unfed.pop()) {
      for (const predecessor of new Set(phi.block?.predecessors)) {
        const definition = predecessor.stamp === this.stamp ? predecessor.held : this.definitionOnEntry(predecessor);
        this.procedure.addPhiSource(phi, predecessor, this.valueOf(definition), predecessor.last);
      }
    }
  }

  /** Climbs the dominator tree, and leaves the answer on the blocks that it passes. */
  private definitionOnEntry(start: Block): Value {
    let top = start;
    let definition = NONE;
    for (;;) {
      if (this.joins[top.treeStart] === this.stamp) {
        definition = this.phiIn(top);
        break;
      }
      if (top.dominator === undefined || top.dominator.stamp === this.stamp) {
        definition = top.dominator?.held ?? NONE;
        break;
      }
      top = top.dominator;
    }
    for (let block = start; block !== top; ) {
      block = block.dominator as Block;
      block.stamp = this.stamp;
      block.held = definition;
    }
    return definition;
  }

  private phiIn(block: Block): Value {
    let phi = this.phis.get(block);
    if (phi === undefined) {
      const variable = this.symbol.variable as Variable;
      phi = this.procedure.newPhi(width(variable.type), variable.type, block.position);
      phi.name = variable.name;
      this.procedure.placePhi(phi, block, block.first);
      this.phis.set(block, phi);
      this.unfed.push(phi);
    }
    return phi;
  }
}

export function promoteVariables(procedure: Procedure): void {
  updateDominators(procedure);
  const promoter = new Promoter(procedure);
  const promotable = [...collectAccesses(procedure)].filter(([symbol, accesses]) => isPromotable(symbol, accesses));
  for (const [symbol, accesses] of promotable) {
    promoter.promote(symbol, accesses);
    procedure.symbols.delete(symbol.variable as Variable);
  }
}
