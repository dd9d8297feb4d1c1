/** ERROR_POINTER: lets each call that can fail do so, and sees what the function then does with the result. */
import { Pointer } from "../../../summaries/flow/failing.ts";
import { doubtOf, likeliest, type Way } from "../../../summaries/flow/ways.ts";
import { explore, type Transfer } from "../../dataflow/explore.ts";
import { ERROR_CODE, includes, ZERO } from "../../dataflow/ranges.ts";
import { argumentsOf } from "../../dataflow/reader.ts";
import { type Term, TermKind } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import { withoutProvenance } from "../../lex/provenance.ts";
import { TypeKind } from "../../types/type.ts";
import { argumentsAt } from "./leads.ts";
import { calledName, pointerName, quoted } from "./names.ts";
import { PointerState } from "./pointer-state.ts";
import { branchesBetween, type Fault, notesOf } from "./report.ts";
import { type AccessStep, type CallStep, type FunctionCode, StepKind, type TestStep } from "./steps.ts";

/** A call that fails, and all that any path has then done with its result. */
class Failure {
  way: Way | undefined;
  isTestedWell = false;
  /** A path on which it has succeeded tests it for an error. */
  isFeared = false;
  /** Nothing rules it out where the result is first used. */
  isSure = false;
  isReturned = false;
  /** The first test for the other kind of failure, and whether nothing else can be meant by it. */
  wrongTest: Fault | undefined;
  wrongStep: TestStep | undefined;
  isOnlyThis = false;
  use: Fault | undefined;

  constructor(
    readonly step: CallStep,
    readonly kind: "error" | "null",
  ) {}

  verdict(): Fault | undefined {
    const { wrongTest, use } = this;
    const { nulls, returns = Pointer.Any } = this.step.summary;
    if (this.isTestedWell) return this.kind === "error" ? use : undefined;
    // A failure that comes only in some states may be ruled out here, unless the function does test for it, too late.
    const isLikely = this.kind === "error" && (this.isFeared || this.isSure);
    if (wrongTest === undefined) return isLikely ? use : undefined;
    if (use !== undefined) return isLikely || this.kind === "null" || nulls === undefined ? wrongTest : undefined;
    // One that returns both may well be tested for NULL here, and for errors by whoever gets it next.
    const isPassedOn = this.kind === "error" && (nulls !== undefined || (returns & Pointer.Null && this.isReturned));
    return this.isOnlyThis && !isPassedOn ? wrongTest : undefined;
  }
}

type FailedState = PointerState<Failure>;
type OwnStep = CallStep | AccessStep | TestStep;

/** A stub that always fails stands for a function that the configuration leaves out, and says nothing of that. */
function failureOf(step: CallStep): Failure | undefined {
  const { errors, nulls, returns = Pointer.Any } = step.summary;
  if (step.node.type.kind !== TypeKind.Pointer || !(returns & Pointer.Valid)) return undefined;
  if (errors !== undefined) return new Failure(step, "error");
  return nulls !== undefined && !(returns & Pointer.Error) ? new Failure(step, "null") : undefined;
}

export class ErrorPointers implements Transfer<OwnStep, FailedState> {
  readonly subject = "failed calls";
  readonly keepsPaths = true;
  private readonly failures = new Map<Term, Failure>();
  /** The tests that some path comes to with a NULL that is no result of a call. */
  private readonly findNull = new Set<TestStep | undefined>();
  /** For each `PTR_ERR()`: a finding, until a path is seen on which its argument is not NULL. */
  private readonly conversions = new Map<CallStep, { readonly value: Term; readonly fault: Fault } | undefined>();

  constructor(
    private readonly unit: UnitCode,
    private readonly code: FunctionCode,
  ) {}

  run(): Fault[] {
    const { code, failures } = this;
    const asksForErrors = code.steps.some((step) => step.kind === StepKind.Test && step.asks === "error");
    for (const failure of code.calls.map(failureOf)) {
      if (failure !== undefined && (failure.kind === "error" || asksForErrors))
        failures.set(failure.step.result, failure);
    }
    if (failures.size === 0 && !code.calls.some(({ rule }) => rule.meaning === "error-code")) return [];
    const graph = code.graphOf<OwnStep>(
      ({ kind }) => kind === StepKind.Call || kind === StepKind.Access || kind === StepKind.Test,
    );
    for (const state of explore(graph, new PointerState<Failure>(code.terms), this)) {
      if (state.origin !== undefined && state.read(code.terms.result) === state.pointer) state.origin.isReturned = true;
    }
    for (const failure of failures.values())
      if (failure.kind === "error" && this.findNull.has(failure.wrongStep)) failure.isOnlyThis = false;
    const conversions = [...this.conversions.values()].flatMap((each) =>
      each === undefined || failures.get(each.value)?.verdict() !== undefined ? [] : each.fault,
    );
    return [...[...failures.values()].flatMap((failure) => failure.verdict() ?? []), ...conversions];
  }

  /** A fault behind a branch that contradicts what is known would be a guess. */
  isCertain(state: FailedState): boolean {
    return state.origin !== undefined;
  }

  step(state: FailedState, step: OwnStep): boolean | FailedState[] {
    const failure = state.origin;
    if (failure === undefined) return this.succeed(state, step);
    if (step.kind === StepKind.Call) return step !== failure.step && this.call(state, failure, step);
    const [written] = step.operands;
    const value = state.evaluate(written);
    if (step.kind === StepKind.Access) return !state.reaches(value) || this.use(state, failure, step, written);
    // `kzalloc_flex()` tests its own result, which is no test by its caller.
    if (value !== state.pointer || withoutProvenance(step.position) === withoutProvenance(failure.step.position))
      return true;
    if (step.asks === "other" || step.asks === "both" || step.asks === failure.kind) {
      failure.isTestedWell = true;
      // The path is followed into the handling of the error, which must not use the pointer either.
      return failure.kind === "error" && step.asks !== "other";
    }
    if (step.isInlined) return true;
    const [tested, returned] = failure.kind === "error" ? ["NULL", "an error pointer"] : ["an error pointer", "NULL"];
    const because = `, but '${calledName(this.unit, failure.step)}' returns ${returned} on failure`;
    failure.wrongStep ??= step;
    failure.wrongTest ??= this.fault(state, step, written, `is tested for ${tested}`, because);
    return true;
  }

  /** In the state in which no call has failed. */
  private succeed(state: FailedState, step: OwnStep): boolean | FailedState[] {
    if (step.kind === StepKind.Test && !step.isInlined) {
      const value = state.evaluate(step.operands[0]);
      const failure = this.failures.get(value);
      if (failure !== undefined) failure.isOnlyThis = true;
      else if (includes(ZERO, state.rangeOf(value))) this.findNull.add(step);
      if (failure !== undefined && (step.asks === "error" || step.asks === "both")) failure.isFeared = true;
    }
    if (step.kind !== StepKind.Call) return true;
    if (step.rule.meaning === "error-code" && !step.isInlined && step.operands.length > 0) this.convert(state, step);
    const failure = this.failures.get(step.result);
    const { errors, nulls = [] } = step.summary;
    const way = failure && likeliest(errors ?? nulls, argumentsAt(state, step));
    if (failure === undefined || way === undefined) return true;
    failure.way ??= way;
    const failed = state.copy().follow(step.result, failure);
    failed.learn(step.result, failure.kind === "error" ? ERROR_CODE : ZERO);
    return [state, failed];
  }

  private convert(state: FailedState, step: CallStep): void {
    const {
      position,
      operands: [written],
    } = step;
    const value = state.evaluate(written);
    const test = state.path;
    const isNull = value.kind !== TermKind.Constant && includes(ZERO, state.rangeOf(value));
    if (!isNull || test === undefined || test.isForced) {
      this.conversions.set(step, undefined);
    } else if (!this.conversions.has(step)) {
      const name = quoted(pointerName(this.code, state, written, value));
      const text = `${name} is tested for NULL, but is then taken for an error pointer`;
      const path = [
        { position: test.branch.position, text: `${name} is NULL after this test` },
        { position, text: `'${calledName(this.unit, step)}' makes 0 of it, which means success` },
      ];
      this.conversions.set(step, {
        value,
        fault: { type: "ERROR_POINTER", position: test.branch.position, text, path },
      });
    }
  }

  private call(state: FailedState, failure: Failure, step: CallStep): boolean {
    const { operands, summary, rule, node } = step;
    for (const [index, operand] of operands.entries()) {
      const value = state.evaluate(operand);
      if (!state.reaches(value) || rule.isIgnored) continue;
      const isMember =
        value.kind === TermKind.Member && value.number > 0 && argumentsOf(node)[index].type.kind === TypeKind.Pointer;
      if (summary.uses?.includes(index) || (isMember && rule.meaning === undefined))
        return this.use(state, failure, step, operand);
      if (rule.frees === index && failure.kind === "error") return this.use(state, failure, step, operand, "freed");
      // The callee may be the one that tests it.
      if (node.type.kind !== TypeKind.Void && !(rule.meaning === "error-code" && failure.kind === "null")) {
        failure.isTestedWell ||= rule.meaning !== undefined;
        return false;
      }
    }
    state.passCall(step);
    return true;
  }

  /** Gives false, since the path ends here. */
  private use(state: FailedState, failure: Failure, step: OwnStep, written: Term, verb = "used"): false {
    if (step.isInlined && step.position === failure.step.position) return false;
    if (failure.use !== undefined) return false;
    const { kind, way } = failure;
    failure.isSure =
      kind === "error" && way !== undefined && doubtOf(way) === 0 && !this.isAsserted(state, failure, step, written);
    const source = `'${calledName(this.unit, failure.step)}'`;
    const because = failure.isTestedWell
      ? ` where it is an error pointer from ${source}`
      : ` untested, but ${source} may return an error pointer`;
    failure.use = this.fault(state, step, written, `is ${verb}`, because);
    return false;
  }

  /** As by `VM_BUG_ON(IS_ERR(p))`, of which no code is left without debugging. This reads all the unit's tokens. */
  private isAsserted(state: FailedState, failure: Failure, { position }: OwnStep, written: Term): boolean {
    const name = pointerName(this.code, state, written, state.pointer);
    return name !== undefined && this.unit.facts.spellsCall("IS_ERR", name, failure.step.position, position);
  }

  private fault(state: FailedState, { position }: OwnStep, written: Term, what: string, because: string): Fault {
    const { unit } = this;
    const { step, kind, way } = state.origin as Failure;
    const name = quoted(pointerName(this.code, state, written, state.pointer));
    const path = [
      {
        position: step.position,
        text: `'${calledName(unit, step)}' may return ${kind === "error" ? "an error pointer" : "NULL"}`,
      },
      ...notesOf(way?.trail ?? [], position),
      ...branchesBetween(unit, state.since, state.path),
      { position, text: `${name} ${what}` },
    ];
    return { type: "ERROR_POINTER", position, text: `${name} ${what}${because}`, path };
  }
}
