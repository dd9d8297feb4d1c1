/**
 * Forwards stored and loaded values to later loads, and removes stores that nothing can see.
 * The only alias analysis: two symbols are apart, nothing but its name reaches a private symbol, and a `restrict`
 * parameter is apart from symbols and other parameters.
 */

import { Opcode } from "./opcode.ts";
import { isAutomatic } from "./operations.ts";
import type { Procedure } from "./procedure.ts";
import { type Block, Flag, NONE, type Value } from "./value.ts";

const MANY_USERS = 16;

const enum Overlap {
  Never,
  Maybe,
  Exact,
}

function isAccess(instruction: Value): boolean {
  return instruction.opcode === Opcode.Load || instruction.opcode === Opcode.Store;
}

function isRoot({ opcode }: Value): boolean {
  return opcode === Opcode.Symbol || opcode === Opcode.Argument;
}

/** For two different base addresses. */
function areApart(one: Value, other: Value): boolean {
  if ((one.flags | other.flags) & Flag.Restrict) {
    return isRoot(one) && isRoot(other);
  }
  return one.opcode === Opcode.Symbol && other.opcode === Opcode.Symbol;
}

/** How the memory that `other` may touch relates to that of a load or store. */
function overlap(access: Value, other: Value): Overlap {
  const base = access.left;
  const isPrivate = (base.flags & Flag.Private) !== 0;
  switch (other.opcode) {
    case Opcode.Call:
    case Opcode.Entry:
      return isPrivate ? Overlap.Never : Overlap.Maybe;
    case Opcode.Asm:
      return other.flags & Flag.Clobbers || (access.opcode === Opcode.Store && !isPrivate)
        ? Overlap.Maybe
        : Overlap.Never;
    case Opcode.Load:
    case Opcode.Store:
      // An atomic access orders all others, as a call may.
      if (other.flags & Flag.Atomic && !isPrivate) return Overlap.Maybe;
      break;
    default:
      return Overlap.Never;
  }
  if (other.left !== base) {
    return isPrivate || areApart(base, other.left) ? Overlap.Never : Overlap.Maybe;
  }
  if (other.offset === access.offset && other.bits === access.bits) {
    return (other.flags ^ access.flags) & Flag.Float ? Overlap.Maybe : Overlap.Exact;
  }
  const apart =
    other.offset * 8 + other.bits <= access.offset * 8 || access.offset * 8 + access.bits <= other.offset * 8;
  return apart ? Overlap.Never : Overlap.Maybe;
}

/** On entry a private variable has not been set, and any value will do. */
function heldValue(procedure: Procedure, provider: Value): Value {
  if (provider.opcode === Opcode.Entry) {
    return procedure.constant(0n);
  }
  return provider.opcode === Opcode.Store ? provider.right : provider;
}

/**
 * Looks upwards from `start`, within its block, for the access that tells what `load` will read.
 * Gives `NONE` if something unknown comes first, and nothing at the top of the block.
 */
function findProvider(procedure: Procedure, load: Value, start: Value | undefined): Value | undefined {
  for (let other = start; other !== undefined; other = other.previous) {
    // Above its definition, the address is that of an earlier turn of a loop.
    if (other === load.left || !procedure.maySearch()) {
      return NONE;
    }
    if (other.opcode < Opcode.Load || other === load) {
      continue;
    }
    const relation = overlap(load, other);
    if (relation === Overlap.Exact || (relation === Overlap.Never && other.opcode === Opcode.Entry)) {
      return other;
    }
    if (relation === Overlap.Maybe && (other.opcode !== Opcode.Load || other.flags & Flag.Atomic)) {
      return NONE;
    }
  }
  return undefined;
}

/** One provider for each path that leads to the load's block, or nothing if some path has none. */
function findProvidersAbove(procedure: Procedure, load: Value, home: Block): Value[] | undefined {
  const seen = procedure.newStamp();
  const providers: Value[] = [];
  const pending = home.predecessors.toReversed();
  for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
    if (block.stamp === seen) {
      continue;
    }
    block.stamp = seen;
    const provider = findProvider(procedure, load, block.last);
    if (provider === NONE) {
      return undefined;
    }
    if (provider !== undefined) {
      providers.push(provider);
      continue;
    }
    for (let index = block.predecessors.length - 1; index >= 0; index--) {
      pending.push(block.predecessors[index]);
    }
  }
  return providers;
}

/**
 * Loads are visited last first, so a run of equal ones would hand on ever more users. Where the later of two has
 * many, it takes the place of the earlier instead.
 */
function replaceLoad(procedure: Procedure, load: Value, value: Value): void {
  const isTwin = value.opcode === Opcode.Load && value.flags === load.flags && overlap(load, value) === Overlap.Exact;
  if (!isTwin || load.uses < value.uses + MANY_USERS) {
    procedure.replace(load, value);
    return;
  }
  load.block?.unlink(load);
  value.block?.insert(load, value);
  load.position = value.position;
  procedure.replace(value, load);
}

function forwardToLoad(procedure: Procedure, load: Value, home: Block): void {
  const provider = findProvider(procedure, load, load.previous);
  if (provider !== undefined) {
    if (provider !== NONE) {
      replaceLoad(procedure, load, heldValue(procedure, provider));
    }
    return;
  }
  const providers = findProvidersAbove(procedure, load, home);
  if (providers === undefined || providers.length === 0) {
    return;
  }
  const values = providers.map((source) => heldValue(procedure, source));
  if (values.every((value) => value === values[0])) {
    replaceLoad(procedure, load, values[0]);
    return;
  }
  const phi = procedure.newPhi(load.bits, load.type, load.position);
  phi.flags = Flag.Distant;
  phi.name = load.left.variable?.name ?? "";
  procedure.placePhi(phi, home, load);
  providers.forEach((source, index) => {
    const block = source.block as Block;
    procedure.addPhiSource(phi, block, values[index], block.last);
  });
  procedure.replace(load, phi);
}

/** Removes the stores that `store` overwrites unseen, from `start` upwards. True if it reached the top. */
function removeOverwritten(procedure: Procedure, store: Value, start: Value | undefined): boolean {
  for (let other = start; other !== undefined; other = other.previous) {
    if (other === store.left || !procedure.maySearch()) {
      return false;
    }
    const relation = other.block === undefined || other.opcode < Opcode.Load ? Overlap.Never : overlap(store, other);
    if (relation === Overlap.Never) {
      continue;
    }
    if (relation === Overlap.Exact && other === store.right && other.block === store.block) {
      // It writes back what was just read.
      procedure.remove(store);
      return false;
    }
    if (relation === Overlap.Maybe || other.opcode === Opcode.Load || other.flags & Flag.Volatile) {
      return false;
    }
    procedure.remove(other);
    if (store.block === undefined) {
      return false;
    }
  }
  return true;
}

function simplifyStore(procedure: Procedure, store: Value, home: Block): void {
  if (!removeOverwritten(procedure, store, store.previous)) {
    return;
  }
  for (const predecessor of home.predecessors) {
    if (predecessor.successors.length === 1 && predecessor !== home) {
      removeOverwritten(procedure, store, predecessor.last);
    }
  }
}

/** Marks the private symbols, and removes the stores to those that are never read. True if any local is in memory. */
function classifySymbols(procedure: Procedure): boolean {
  let anyLocal = false;
  for (const [variable, symbol] of procedure.symbols) {
    if (symbol.uses === 0 || !isAutomatic(variable)) {
      continue;
    }
    anyLocal = true;
    const users = symbol.users.filter((user) => user.reads(symbol));
    symbol.users = users;
    if (users.every((user) => isAccess(user) && user.right !== symbol)) {
      symbol.flags = Flag.Private;
      if (users.every((user) => user.opcode === Opcode.Store && (user.flags & Flag.Volatile) === 0)) {
        for (const store of users) {
          procedure.remove(store);
        }
      }
    } else {
      symbol.flags = Flag.None;
    }
  }
  return anyLocal;
}

/** Whether an instruction may read memory other than by the name of a symbol. */
function readsIndirectly({ opcode, left }: Value): boolean {
  return opcode === Opcode.Call || opcode === Opcode.Asm || (opcode === Opcode.Load && left.opcode !== Opcode.Symbol);
}

function isLocalStore({ opcode, flags, left: { variable } }: Value): boolean {
  return opcode === Opcode.Store && (flags & Flag.Volatile) === 0 && variable !== undefined && isAutomatic(variable);
}

/** Removes stores to local variables from which control runs straight out of the function without a load. */
function removeFinalStores(procedure: Procedure): void {
  const pending = procedure.blocks
    .filter((block) => block.successors.length === 0)
    .map((block) => ({ block, namedLater: new Set<Value>(), escapedAreRead: false }));
  for (const { block, ...inherited } of pending) {
    let { namedLater, escapedAreRead } = inherited;
    for (let instruction = block.last; instruction !== undefined; instruction = instruction.previous) {
      const symbol = instruction.left;
      if (instruction.block === undefined || namedLater.has(symbol)) {
        continue;
      }
      if (readsIndirectly(instruction)) {
        escapedAreRead = true;
      } else if (instruction.opcode === Opcode.Load) {
        namedLater = namedLater === inherited.namedLater ? new Set(namedLater) : namedLater;
        namedLater.add(symbol);
      } else if (isLocalStore(instruction) && (!escapedAreRead || symbol.flags & Flag.Private)) {
        procedure.remove(instruction);
      }
    }
    for (const predecessor of block.predecessors) {
      if (predecessor.successors.length === 1) {
        pending.push({ block: predecessor, namedLater, escapedAreRead });
      }
    }
  }
}

export function simplifyMemory(procedure: Procedure): void {
  const anyLocal = classifySymbols(procedure);
  const stores: Value[] = [];
  for (let index = procedure.blocks.length - 1; index >= 0; index--) {
    const block = procedure.blocks[index];
    for (let access = block.last, previous = access; access !== undefined; access = previous) {
      previous = access.previous;
      if (!isAccess(access) || access.block !== block || access.flags & Flag.Volatile) {
        continue;
      }
      if (access.opcode === Opcode.Store) {
        stores.push(access);
      } else if (!procedure.removeIfUnused(access)) {
        forwardToLoad(procedure, access, block);
      }
    }
  }
  for (const store of stores) {
    if (store.block !== undefined) {
      simplifyStore(procedure, store, store.block);
    }
  }
  if (anyLocal) {
    removeFinalStores(procedure);
  }
}
