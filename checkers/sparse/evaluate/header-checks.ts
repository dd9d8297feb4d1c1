/**
 * The assertions and bit-fields of headers nearly always pass, and checking them lays out most structs that a unit
 * never uses. So they are tried in a scratch unit, and the unit itself repeats only those that find something. As a trial
 * leaves no trace, it can be left out wherever the `Verdict` of an earlier one holds.
 */
import { createHash } from "node:crypto";
import { type Diagnostic, DiagnosticList } from "../diagnostics/diagnostic.ts";
import type { Token } from "../lex/token.ts";
import type { AnalysisOptions } from "../options/options.ts";
import { conditionsOf, meets } from "../parse/conditions.ts";
import { NO_PARSE, type PlacedParse, type Verdict } from "../parse/parse.ts";
import type { ParseEvent } from "../parse/parser.ts";
import { Syntax } from "../parse/syntax.ts";
import { Modifier, TypeKind } from "../types/type.ts";
import { Unit } from "./unit.ts";

const VERDICTS_PER_PARSE = 4;

type Replay = (unit: Unit, event: ParseEvent, base: number) => void;

/** Counts what is reported quietly too, since a type reports its faults only to its first user. */
class TrialDiagnostics extends DiagnosticList {
  count = 0;

  constructor(private readonly warnings: ReadonlySet<string>) {
    super();
  }

  override add(diagnostic: Diagnostic): void {
    super.add(diagnostic);
    const { flag } = diagnostic.kind;
    if (flag === undefined || this.warnings.has(flag)) this.count++;
    else this.withhold(diagnostic.kind);
  }
}

class Trial {
  readonly diagnostics: TrialDiagnostics;
  private readonly unit: Unit;

  constructor(
    { sources, options }: Unit,
    private readonly replay: Replay,
  ) {
    this.diagnostics = new TrialDiagnostics(options.warnings);
    this.unit = new Unit({ ...sources, diagnostics: this.diagnostics });
  }

  /** Never for what later passes depend on, such as `disable_context_analysis()`. */
  passes(event: ParseEvent, base: number): boolean {
    if (event.kind === "verbatim" || (event.kind === "check" && event.subject.kind === Syntax.Context)) return false;
    const { count } = this.diagnostics;
    this.replay(this.unit, event, base);
    this.diagnostics.items.length = 0;
    return this.diagnostics.count === count;
  }

  isOnlyPointedAt(tag: Token): boolean {
    const type = this.unit.tagged.get(tag);
    return (
      type?.kind === TypeKind.Struct &&
      type.pending !== undefined &&
      type.space === "" &&
      type.modifiers === Modifier.None
    );
  }
}

export class HeaderChecks {
  /** For `--stats`, in events. */
  readonly counters = { assertionHits: 0, assertionMisses: 0 };
  private readonly options: string;
  /** For the events that no verdict has passed. */
  private trial: Trial | undefined = undefined;

  constructor(
    private readonly unit: Unit,
    private readonly replay: Replay,
  ) {
    this.options = digestOf(unit.options);
  }

  /** The events of a parse that may be more than a check that passes, by their order; undefined for all. */
  doubtfulEvents(placed: PlacedParse): readonly number[] | undefined {
    const { parse } = placed;
    if (parse.id === NO_PARSE) return undefined;
    const known = parse.verdicts.find(
      ({ options, conditions }) => options === this.options && meets(this.unit.scope, conditions),
    );
    this.counters[known === undefined ? "assertionMisses" : "assertionHits"] += parse.eventCount;
    const verdict = known ?? this.judge(placed);
    for (const type of verdict.withheld) this.unit.diagnostics.withheld.add(type);
    return verdict.doubtful;
  }

  passes(event: ParseEvent, base: number): boolean {
    this.trial ??= new Trial(this.unit, this.replay);
    const passes = this.trial.passes(event, base);
    for (const type of this.trial.diagnostics.withheld) this.unit.diagnostics.withheld.add(type);
    return passes;
  }

  /** In a trial of its own, so that all that it depends on is looked up anew. */
  private judge(placed: PlacedParse): Omit<Verdict, "options" | "conditions"> {
    const { scope } = this.unit;
    const { parse, base } = placed;
    const trial = new Trial(this.unit, this.replay);
    const lookUps: number[] = [];
    scope.log = lookUps;
    const doubtful = [...parse.events.keys()].filter((order) => !trial.passes(scope.event(placed, order), base));
    scope.log = undefined;
    const withheld = [...trial.diagnostics.withheld];
    const conditions = conditionsOf(scope, placed, lookUps, (tag) => trial.isOnlyPointedAt(tag));
    if (conditions !== undefined) {
      const verdict = { options: this.options, conditions, doubtful, withheld };
      this.unit.scope.verdictCount++;
      parse.verdicts = [verdict, ...parse.verdicts.slice(0, VERDICTS_PER_PARSE - 1)];
    }
    return { doubtful, withheld };
  }
}

/** Of all the options that `evaluate` and `fold` read. */
function digestOf(options: AnalysisOptions): string {
  const { target, warnings, standard, pedantic, bitfieldsAreUnsigned, isHosted } = options;
  const { preciseContext, needsWholeGraph, emit } = options;
  const language = [target, String(target.builtinNames), standard, pedantic, bitfieldsAreUnsigned, isHosted];
  const text = JSON.stringify([language, [...warnings].sort(), preciseContext, needsWholeGraph, emit]);
  return createHash("sha1").update(text).digest("base64");
}
