/** Functions and pointers as a message names them: as the source does, whatever macros make of them. */
import { isMemberKey, nameInKey } from "../../../facet.ts";
import type { State } from "../../dataflow/state.ts";
import { isOperation, type Term, TermKind } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import { Provenance, provenanceAt } from "../../lex/provenance.ts";
import { Operator } from "../../types/tree.ts";
import type { CallStep, FunctionCode } from "./steps.ts";

export function calledName(unit: UnitCode, { key = "", callee, position, isInlined, cleans }: CallStep): string {
  if (isMemberKey(key) && !isInlined && !/^->\d/.test(key)) return nameInKey(key);
  // The word at a macro's argument is that of the macro, as in `unlikely(wait(d))`.
  if (callee !== undefined && !isInlined && provenanceAt(position) === Provenance.Text) return callee.name;
  return (cleans === undefined && unit.facts.wordAt(position)) || (callee?.name ?? nameInKey(key));
}

/** Names that begin so belong to macros. */
function isUsers(name: string): boolean {
  return /^[A-Za-z]\w*$/.test(name);
}

/** The object at an address. */
function objectAt(code: FunctionCode, address: Term): string | undefined {
  const { kind, left, name, variable } = address;
  if (kind === TermKind.Global) return name;
  if (kind === TermKind.Local) return variable && code.variables.has(variable) && isUsers(name) ? name : undefined;
  if (kind === TermKind.Member) {
    const isDirect = left.kind === TermKind.Member || left.kind === TermKind.Global || left.kind === TermKind.Local;
    const outer = isDirect ? objectAt(code, left) : spell(code, left);
    return outer && `${outer}${isDirect ? "." : "->"}${name}`;
  }
  const isElement = isOperation(address, Operator.Add);
  const pointer = isElement ? (spell(code, left) ?? objectAt(code, left)) : spell(code, address);
  return pointer && (isElement ? `${pointer}[...]` : `*${pointer}`);
}

function spell(code: FunctionCode, value: Term): string | undefined {
  if (value.kind === TermKind.Load) return objectAt(code, value.left);
  const isNamed = value.kind === TermKind.Parameter || value.kind === TermKind.Unknown;
  return isNamed && isUsers(value.name) ? value.name : undefined;
}

/** `written` is a term of the graph, and `value` what is meant by it in this state. */
export function pointerName(code: FunctionCode, state: State, written: Term, value: Term): string | undefined {
  const direct = state.evaluate(written) === value ? spell(code, written) : undefined;
  if (direct !== undefined) return direct;
  for (const [address, held] of state.memory) {
    const name = held === value ? objectAt(code, address) : undefined;
    if (name !== undefined) return name;
  }
  return spell(code, value);
}

export function quoted(name: string | undefined): string {
  return name === undefined ? "the pointer" : `'${name}'`;
}

export function objectName(code: FunctionCode, address: Term): string | undefined {
  return objectAt(code, address);
}
