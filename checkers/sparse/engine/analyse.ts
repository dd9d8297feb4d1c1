import type { Facets, FileSummaries } from "../../facet.ts";
import { checkFunction } from "../checks/check-function.ts";
import { checkFlow } from "../checks/flow/analysis.ts";
import { checkLocks } from "../checks/locks/check-locks.ts";
import { summarise } from "../checks/summarise.ts";
import { UnitCode } from "../dataflow/unit-code.ts";
import type { DiagnosticList } from "../diagnostics/diagnostic.ts";
import { UnitAbandoned } from "../diagnostics/diagnostic.ts";
import { describeData } from "../emit/data.ts";
import { collectSymbols, type SymbolRecord } from "../emit/symbols.ts";
import { printXml } from "../emit/xml.ts";
import { type Definition, evaluateDefinition } from "../evaluate/declarations.ts";
import { checkFileScope } from "../evaluate/file-scope-checks.ts";
import { inlineBody } from "../evaluate/functions.ts";
import { globalVariable } from "../evaluate/names.ts";
import { Unit } from "../evaluate/unit.ts";
import { foldFunction } from "../fold/statements.ts";
import { foldStatic } from "../fold/variables.ts";
import { IrPrinter } from "../ir/print.ts";
import type { Procedure } from "../ir/procedure.ts";
import type { Position } from "../lex/position.ts";
import { withoutProvenance } from "../lex/provenance.ts";
import { Punctuator, type SpellingTable } from "../lex/token.ts";
import type { AnalysisOptions } from "../options/options.ts";
import { FileScope } from "../parse/file-scope.ts";
import { bodyOf } from "../parse/functions.ts";
import { sharedSettings } from "../parse/parse.ts";
import { parseUnit } from "../parse/parse-unit.ts";
import { Parser, type ParseSettings } from "../parse/parser.ts";
import { Meaning } from "../parse/scope.ts";
import type { Block, Declarator } from "../parse/syntax.ts";
import type { MacroExtent, TokenChunk } from "../preprocess/chunk.ts";
import type { FileLocation } from "../preprocess/source-map.ts";
import type { FunctionBody } from "../types/tree.ts";

/** Takes the place of the checks under `--emit=llvm`. It is handed in, so that a check never has to load it. */
export type BackEnd = (
  unit: Unit,
  definitions: readonly Definition[],
  inMainFile: (position: Position) => boolean,
) => string;

export interface AnalysisRequest {
  readonly backEnd: BackEnd | undefined;
  readonly chunks: readonly TokenChunk[];
  readonly macros: readonly MacroExtent[];
  /** The end of the main file. */
  readonly endPosition: Position;
  readonly options: AnalysisOptions;
  readonly known: Facets | undefined;
  /** Takes the place of the checks. */
  readonly takeSummaries: ((summaries: FileSummaries) => void) | undefined;
  readonly diagnostics: DiagnosticList;
  readonly locate: (position: Position) => FileLocation;
  readonly wordAt: (position: Position) => string;
  /** Whether a position lies in the file being checked. */
  readonly inMainFile: (position: Position) => boolean;
  /** Takes what `--emit` and the `-v` dumps print, one character per byte. */
  readonly write: (text: string) => void;
  /** Takes a line for the driver's `-v`, such as an analysis that gave up. */
  readonly remark: (text: string) => void;
  /** Adds to the counters that `--stats` shows; names that end in "Ms" are times. */
  readonly count: (counter: string, amount: number) => void;
}

/** Runs the stages after the preprocessor. One analyser serves all units that share a table of spellings. */
export class Analyser {
  private readonly parser: Parser;
  readonly scope: FileScope;

  constructor(readonly spellings: SpellingTable) {
    this.parser = new Parser(spellings);
    this.scope = new FileScope(this.parser);
  }

  /** Lets go of the last unit's trees. */
  release(): void {
    this.scope.clear();
    this.parser.begin(new Int32Array(), new Int32Array(), 0, () => Meaning.Undeclared);
  }

  /** Gives the declarations under `--emit=xml`, which takes the place of checking the definitions. */
  analyse(request: AnalysisRequest): SymbolRecord[] {
    const { options, diagnostics, locate } = request;
    const { scope, spellings } = this;
    timed(request, "parseMs", () => this.parse(request));
    const isForPaths = options.followsFlow || request.takeSummaries !== undefined;
    const unit = new Unit({
      options,
      diagnostics,
      spellings,
      scope,
      locate,
      isForPaths,
      bodyOf: (entry) => this.bodyOf(entry),
    });
    const counters = timed(request, "typesMs", () => checkFileScope(unit, request.inMainFile));
    for (const [counter, amount] of Object.entries(counters)) request.count(counter, amount);
    if (scope.parses.at(-1)?.parse.isAbandoned) throw new UnitAbandoned();
    if (options.emit === "xml") {
      const symbols = collectSymbols(unit, request.macros, request.inMainFile);
      request.write(printXml(symbols));
      return symbols;
    }
    const definitions = timed(request, "typesMs", () => evaluate(unit));
    if (unit.compiles && request.backEnd !== undefined)
      request.write(request.backEnd(unit, definitions, request.inMainFile));
    else check(unit, definitions, request);
    return [];
  }

  private parse({ chunks, endPosition, options, count }: AnalysisRequest): void {
    const settings: ParseSettings = {
      intBits: options.target.int.bits,
      longBits: options.target.long.bits,
      standard: options.standard,
      listsMentions: options.emit === "xml",
      compiles: options.emit === "llvm",
    };
    this.parser.configure(sharedSettings(JSON.stringify(settings)));
    const reused = parseUnit(this.parser, chunks, endPosition, this.scope);
    count("declarationHits", reused);
    count("declarationMisses", this.scope.count - reused);
  }

  private bodyOf(entry: number): Block {
    return bodyOf(this.parser, this.scope.entry(entry) as Declarator, (name) => this.scope.meaning(name, entry));
  }
}

function timed<Result>(request: AnalysisRequest, counter: string, work: () => Result): Result {
  const start = performance.now();
  const result = work();
  request.count(counter, performance.now() - start);
  return result;
}

function evaluate(unit: Unit): Definition[] {
  return unit.scope.definitions.map((entry) => {
    unit.diagnostics.beginSymbol();
    return evaluateDefinition(unit, entry);
  });
}

/** Folds each definition and runs the checks on it. */
function check(unit: Unit, definitions: readonly Definition[], request: AnalysisRequest): void {
  const { options, diagnostics, write, takeSummaries } = request;
  const printer = new IrPrinter(write);
  const readers = options.dumps.has("graph") ? [(graph: Procedure) => printer.print(graph, true)] : [];
  const followsLocks = options.preciseContext && options.warnings.has("context") && options.emit === undefined;
  const runsChecks = !unit.sources.isForPaths;
  const functions: FunctionBody[] = [];
  const checkBody = (body: FunctionBody): void => {
    diagnostics.owner = body.variable.position;
    const folded = timed(request, "inlineMs", () => foldFunction(unit.folder, body));
    if (runsChecks) timed(request, "irMs", () => checkFunction(folded, { options, diagnostics, printer, readers }));
    if (followsLocks || !runsChecks) functions.push(folded);
  };
  for (const { variable, body } of definitions) {
    diagnostics.owner = variable.position;
    if (body === undefined) foldStatic(unit.folder, variable);
    else checkBody(body);
    if (options.dumps.size > 0) describeData(variable, request);
  }
  const checked = new Set(definitions.map(({ variable, body }) => body && variable));
  // The set grows while it is walked.
  for (const variable of unit.extraFunctions) {
    const body = checked.has(variable) ? undefined : inlineBody(unit, variable);
    if (body !== undefined) checkBody(body);
  }
  const code = (): UnitCode =>
    new UnitCode(functions, {
      ...request,
      globalNamed: globalVariable.bind(undefined, unit),
      usesAnyOf: usesAnyOf.bind(undefined, unit, request),
      spellsCall: spellsCall.bind(undefined, unit, request),
    });
  if (takeSummaries !== undefined) {
    const objects = definitions.flatMap(({ variable, body }) => (body === undefined ? variable : []));
    const linked = Array.from(unit.linked.values(), ({ variable }) => variable);
    takeSummaries(timed(request, "summariesMs", () => summarise(code(), objects, linked)));
  } else if (options.followsFlow) {
    timed(request, "flowMs", () => checkFlow(code(), diagnostics, request.remark));
  } else if (followsLocks) {
    timed(request, "locksMs", () => checkLocks(code(), diagnostics, request.remark));
  }
  diagnostics.owner = 0;
}

function usesAnyOf(unit: Unit, { chunks, inMainFile }: AnalysisRequest, names: readonly string[]): boolean {
  const wanted = names.map((name) => unit.sources.spellings.identifier(name));
  return chunks.some(({ tokens, positions }) =>
    tokens.some((token, index) => wanted.includes(token) && inMainFile(positions[index])),
  );
}

function spellsCall(
  unit: Unit,
  { chunks }: AnalysisRequest,
  callee: string,
  variable: string,
  from: Position,
  to: Position,
): boolean {
  const { spellings } = unit.sources;
  const call = [
    spellings.identifier(callee),
    Punctuator.LeftParen,
    spellings.identifier(variable),
    Punctuator.RightParen,
  ];
  const isBetween = (position: Position): boolean =>
    withoutProvenance(from) < withoutProvenance(position) && withoutProvenance(position) < withoutProvenance(to);
  return chunks.some(({ tokens, positions }) =>
    positions.some(
      (position, start) => isBetween(position) && call.every((token, index) => tokens[start + index] === token),
    ),
  );
}
