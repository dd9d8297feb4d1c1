/** C2y's `break name;` and `continue name;`, which become jumps to labels after the statement and after its body. */
import type { Position } from "../lex/position.ts";
import type { FunctionLabels } from "./labels.ts";
import type { Parser } from "./parser.ts";
import { type Label, type Statement, Syntax } from "./syntax.ts";

/** A label before a statement that is being parsed. */
export interface NamedLoop {
  readonly label: Label;
  readonly isLoop: boolean;
  readonly exits: { break?: Label; continue?: Label };
}

/** Gives undefined, and takes no token, unless the current one names a statement that `exit` can apply to. */
export function parseNamedExit(parser: Parser, exit: "break" | "continue", position: Position): Statement | undefined {
  const named = (parser.labels as FunctionLabels).namedLoops.findLast(({ label }) => label.name === parser.token);
  if (named === undefined || (exit === "continue" && !named.isLoop)) return undefined;
  parser.advance();
  named.label.used = true;
  const label = named.exits[exit] ?? { ...named.label };
  named.exits[exit] = label;
  return { kind: Syntax.Goto, position, label };
}

function followedBy(statement: Statement, label: Label | undefined): Statement {
  if (label === undefined) return statement;
  const { position } = statement;
  const end: Statement = {
    kind: Syntax.Labelled,
    position,
    label,
    body: { kind: Syntax.Block, position, statements: [] },
  };
  return { kind: Syntax.Block, position, statements: [statement, end] };
}

export function withExits(statement: Statement, { exits }: NamedLoop): Statement {
  const continued =
    statement.kind === Syntax.Loop && exits.continue
      ? { ...statement, body: followedBy(statement.body, exits.continue) }
      : statement;
  return followedBy(continued, exits.break);
}
