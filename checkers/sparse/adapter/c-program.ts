/** `checker sparse COMMAND`: the C program in the engine's place, with its output under the engine's types. */
import { type Checker, type Finding, type Job, type Outcome, UNCLASSIFIED } from "../../checker.ts";
import { genericChecker } from "../../generic/checker.ts";
import { CATALOGUE } from "../diagnostics/catalogue.ts";
import type { DiagnosticKind } from "../diagnostics/diagnostic.ts";
import { UsageError } from "../options/options.ts";
import { withCauses } from "./causes.ts";
import { describeTypes, OFF_IN_KERNELS, optionsOf, typesOff } from "./warnings.ts";

/** Shorter wordings, such as "cast ... ...", fit too many messages. */
const LEAST_FIXED_CHARACTERS = 10;

/** For messages that the catalogue passes through whole, or whose wording several types share. */
const PATTERNS: Readonly<Record<string, RegExp>> = {
  BAD_BITFIELD: /^bitfield '.*' (has invalid width|is wider)/,
  BAD_CALL: /^((too many|not enough) arguments for|invalid type for argument|non-floating-point argument)/,
  BAD_DECLARATION: /^(__auto_type |variadic functions must|non-local var )|' has __auto_type/,
  BAD_JUMP: /^(break\/continue not in iterator|not in switch) scope/,
  BAD_LABEL: /^label '/,
  BAD_OPERAND:
    /^(incompatible types? for operation|non-scalar type in conditional|taking the address of|bad argument type)/,
  BAD_SPECIFIERS: /^(impossible combination of type specifiers|two or more data types|duplicate array static)/,
  BITWISE_POINTER: /^cast (to|from) restricted .*\*/,
  BITWISE: /^(invalid assignment: |cast (to|from) restricted)/,
  DESIGNATED_INIT: /positional init of field/,
  NOT_CONSTANT: /^bad (integer )?constant expression/,
  STATIC_ASSERT: /^static assertion failed/,
  SYNTAX: /^(Expected |got |Syntax error|string literal expected|(an )?expression (is )?expected)/,
};

interface Template {
  readonly type: string;
  /** The wording's text between its values. */
  readonly pieces: readonly string[];
}

function piecesOf(kind: DiagnosticKind): string[] {
  return kind.wording(...(new Array(kind.wording.length).fill("...") as never[])).split("...");
}

/** The most specific first. A wording that several types share is left to patterns, here or in the package's config. */
function catalogueTemplates(): Template[] {
  const typesOfWording = new Map<string, Set<string>>();
  for (const kind of CATALOGUE) {
    const wording = piecesOf(kind).join("...");
    typesOfWording.set(wording, (typesOfWording.get(wording) ?? new Set<string>()).add(kind.type));
  }
  const fixedLength = ({ pieces }: Template): number => pieces.join("").length;
  return [...typesOfWording]
    .flatMap(([wording, [type, ...others]]) => (others.length > 0 ? [] : { type, pieces: wording.split("...") }))
    .filter((template) => fixedLength(template) >= LEAST_FIXED_CHARACTERS)
    .sort((left, right) => fixedLength(right) - fixedLength(left));
}

const TEMPLATES = catalogueTemplates();

function fits(pieces: readonly string[], message: string): boolean {
  let end = 0;
  const inOrder = pieces.every((piece) => {
    const start = message.indexOf(piece, end);
    end = start + piece.length;
    return start >= 0;
  });
  return inOrder && message.startsWith(pieces[0]);
}

function typed(finding: Finding): Finding {
  const { message } = finding;
  const byPattern = Object.keys(PATTERNS).find((type) => PATTERNS[type].test(message));
  return { ...finding, type: byPattern ?? TEMPLATES.find(({ pieces }) => fits(pieces, message))?.type ?? UNCLASSIFIED };
}

/** The program has no flag for one of the warnings that the gate leaves off, so they are all taken out afterwards. */
function underGateWarnings(outcome: Outcome, job: Job): Outcome {
  try {
    const options = optionsOf(job);
    const off = CATALOGUE.filter(({ flag = "" }) => OFF_IN_KERNELS.includes(flag) && !options.warnings.has(flag));
    // The program's output does not tell -Wdecl-used from -Wdecl, so a wording that is also wanted stays.
    const unwanted = off.filter(({ wording }) =>
      CATALOGUE.every((kind) => kind.wording !== wording || off.includes(kind)),
    );
    const isWanted = ({ message }: Finding): boolean => !unwanted.some((kind) => fits(piecesOf(kind), message));
    return { ...outcome, findings: outcome.findings.filter(isWanted), typesOff: typesOff(options) };
  } catch (error) {
    // The program may know a target or a dialect that the engine does not.
    if (error instanceof UsageError) return outcome;
    throw error;
  }
}

export function sparseProgram(command: readonly string[]): Checker {
  const program = genericChecker("sparse", command, { notesLackSeverity: true });
  return {
    ...program,
    needsCompileCommand: true,
    types: async (tree) => describeTypes(tree),
    async check(jobs, context) {
      return (await program.check(jobs, context)).map((outcome, index) => {
        // As with the engine, a file that was not read to its end has not been checked.
        const unread = outcome.findings.find(({ message }) => message.startsWith("unable to open"));
        const findings = outcome.findings.map(typed).map(withCauses);
        if (unread !== undefined) return { findings, failure: unread.message };
        return underGateWarnings({ ...outcome, findings }, jobs[index]);
      });
    },
  };
}
