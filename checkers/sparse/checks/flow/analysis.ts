/** Takes the functions of a unit through the analyses, callees first, for the flow checker or for the index. */
import type { FacetPart, FunctionKey } from "../../../facet.ts";
import { type FlowDraft, type FlowSummary, flowFacet } from "../../../summaries/flow/facet.ts";
import { obstacleOf } from "../../dataflow/bounds.ts";
import { calleesFirst } from "../../dataflow/call-order.ts";
import type { Range } from "../../dataflow/ranges.ts";
import { Terms } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import type { DiagnosticList } from "../../diagnostics/diagnostic.ts";
import { withoutProvenance } from "../../lex/provenance.ts";
import type { FunctionBody, InlinedCall, Variable } from "../../types/tree.ts";
import { isInteger, Modifier } from "../../types/type.ts";
import { AtomicSections } from "./atomic-sections.ts";
import { ErrorPointers } from "./error-pointers.ts";
import { FreedParameters, usedParameters } from "./freed-parameters.ts";
import { FreedPointers } from "./freed-pointers.ts";
import { type ReadingHost, readFunction } from "./read.ts";
import type { Fault } from "./report.ts";
import { ReturnedPointers } from "./returned-pointers.ts";
import type { CallStep, FunctionCode } from "./steps.ts";
import { hasConstantArgument, Survey, Surveyor } from "./survey.ts";
import { ruleFinder } from "./table.ts";
import { unsetLocals } from "./unset-locals.ts";

function onlyValue(ranges: readonly Range[] = []): number | undefined {
  const values = new Set(ranges.flat());
  return values.size === 1 ? ranges[0][0] + 0 : undefined;
}

class Analysis implements ReadingHost {
  readonly terms = new Terms();
  readonly surveyor: Surveyor;
  readonly drafts = new Map<FunctionKey, FlowDraft>();
  readonly faults: (Fault & { readonly owner: Variable })[] = [];
  readonly obstacles = new Set<string>();
  private readonly surveys = new Map<Variable, Survey>();
  /** Of the unit's own functions. */
  private readonly summaries = new Map<FunctionKey, FlowSummary | undefined>();
  /** Those whose summaries may grow when other files are linked in. */
  private readonly open = new Set<FunctionKey>();
  private readonly inlineKeys = new Map<Variable | InlinedCall, FunctionKey>();

  constructor(
    readonly unit: UnitCode,
    readonly reports: boolean,
  ) {
    this.surveyor = new Surveyor(ruleFinder(unit.facts.options));
    for (const { variable, body, parameters } of unit.functions)
      this.surveys.set(variable, new Survey(this.surveyor, body, parameters));
  }

  /** Analyses these and all of the unit that they call. */
  run(roots: readonly FunctionBody[]): this {
    const { unit } = this;
    const calleesOf = ({ variable }: FunctionBody): FunctionBody[] =>
      [...(this.surveys.get(variable)?.callees ?? [])].flatMap((callee) => unit.bodies.get(callee) ?? []);
    for (const body of calleesFirst(roots, calleesOf).flat()) this.analyse(body, unit.keyOf(body.variable), true);
    return this;
  }

  summaryOf(key: FunctionKey): FlowSummary | undefined {
    return this.summaries.has(key) ? this.summaries.get(key) : this.unit.summaryOf(flowFacet, key);
  }

  keyOfInline(call: InlinedCall): FunctionKey {
    const { callee: variable, parameters, body, type: returnType } = call;
    const copy = hasConstantArgument(call) ? call : variable;
    let key = this.inlineKeys.get(copy);
    if (key === undefined) {
      key = `${variable.name}:${this.inlineKeys.size}${this.unit.keyOf({ ...variable, name: "", modifiers: Modifier.Static })}`;
      this.inlineKeys.set(copy, key);
      this.surveys.set(variable, this.surveys.get(variable) ?? this.surveyor.of(call));
      this.analyse(
        { variable, parameters, body, returnType, end: body.position },
        key,
        this.unit.facts.inMainFile(body.position),
      );
    }
    return key;
  }

  comesFromOutside(callee: Variable, index: number): boolean {
    const isStatic = ({ modifiers }: Variable): boolean => (modifiers & Modifier.Static) !== 0;
    if (!isStatic(callee)) return true;
    const callers = [...this.surveys].filter(([, { callees }]) => callees.has(callee));
    const isUnused = callers.length === 0 && !this.unit.isShared(callee) && !(callee.modifiers & Modifier.Inline);
    return isUnused || callers.some(([caller, survey]) => !isStatic(caller) && survey.onlyForwards(callee, index));
  }

  private keepsOpen({ key, rule }: CallStep): boolean {
    if (this.reports || key === undefined || rule.isIgnored || rule.meaning || rule.uses) return false;
    return !this.summaries.has(key) || this.open.has(key);
  }

  private looksAt(callee: Variable, index: number): boolean | undefined {
    const survey = this.surveys.get(callee);
    return survey && (survey.dereferenced.has(index) || survey.passed.has(index));
  }

  private attempt<Result>({ name }: Variable, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.obstacles.add(`gave up on some paths of '${name}': ${obstacleOf(error)}`);
      return undefined;
    }
  }

  private analyse(body: FunctionBody, key: FunctionKey, isOwn: boolean): void {
    const { unit } = this;
    const keepsOpen = this.keepsOpen.bind(this);
    const { variable } = body;
    const reports = this.reports && isOwn;
    const code = this.attempt(variable, () => readFunction(this, body));
    if (code === undefined) return;
    const sections = this.attempt(variable, () => new AtomicSections(unit, code, reports).run(keepsOpen));
    const draft: FlowDraft = {
      name: variable.name,
      file: unit.locationOf(body.body.position).file,
      ...sections?.draft,
      ...this.attempt(variable, () => new ReturnedPointers(unit, code).run()),
      frees: this.attempt(variable, () => new FreedParameters(unit, code, keepsOpen).run()),
      uses: usedParameters(code),
      neverReturns: sections?.results.length === 0 || undefined,
      constant: isInteger(body.returnType) ? onlyValue(sections?.results) : undefined,
    };
    // Another definition may take the place of a weak one.
    const isWeak = (variable.modifiers & Modifier.Weak) !== 0;
    if (!isWeak)
      this.summaries.set(
        key,
        flowFacet.link(draft, (each) => this.summaryOf(each)),
      );
    if (flowFacet.needs(draft).some((each) => !this.summaries.has(each) || this.open.has(each))) this.open.add(key);
    this.drafts.set(key, isWeak ? { ...draft, neverReturns: undefined, constant: undefined } : draft);
    if (reports)
      this.faults.push(
        ...[...(sections?.faults ?? []), ...this.faultsOf(code)].map((fault) => ({ ...fault, owner: variable })),
      );
  }

  private faultsOf(code: FunctionCode): Fault[] {
    const { unit } = this;
    const searches = [
      () => new ErrorPointers(unit, code).run(),
      () => new FreedPointers(unit, code, this.looksAt.bind(this)).run(),
      () => (unit.facts.options.warnings.has("unset-local") ? unsetLocals(unit, code) : []),
    ];
    return searches.flatMap((search) => this.attempt(code.body.variable, search) ?? []);
  }
}

export function checkFlow(unit: UnitCode, diagnostics: DiagnosticList, remark: (text: string) => void): void {
  const { faults, obstacles } = new Analysis(unit, true).run(unit.functions);
  const seen = new Set<string>();
  // A statement with an error in it is left out, and may have been the one that sets a variable.
  const faulty = new Set(diagnostics.items.flatMap(({ kind, owner }) => (kind.severity === "error" ? owner : [])));
  faults.sort((first, second) => withoutProvenance(first.position) - withoutProvenance(second.position));
  for (const { type, position, text, path, owner } of faults) {
    const key = `${type} ${withoutProvenance(position)} ${text}`;
    if (seen.has(key) || (type === "UNINITIALISED" && faulty.has(owner.position))) continue;
    seen.add(key);
    const kind = { type, severity: "warning", flag: undefined } as const;
    diagnostics.add({ kind, position, text, notes: [...path], owner: owner.position });
  }
  for (const obstacle of obstacles) remark(obstacle);
}

/** The drafts of the functions that other files can call, and of those that these drafts name. */
export function draftFlow(unit: UnitCode): FacetPart<FlowDraft> {
  const shared = unit.functions.filter(({ variable }) => unit.isShared(variable));
  const { drafts } = new Analysis(unit, false).run(shared);
  const wanted = new Set(shared.map(({ variable }) => unit.keyOf(variable)));
  const summaries = new Map<FunctionKey, FlowDraft>();
  // The set grows while it is walked.
  for (const key of wanted) {
    const draft = drafts.get(key);
    if (draft === undefined || Object.values(draft).filter((value) => value !== undefined).length <= 2) continue;
    summaries.set(key, draft);
    for (const needed of flowFacet.needs(draft)) wanted.add(needed);
  }
  return { summaries: Object.fromEntries(summaries) };
}
