/** Words the faults. One cause gives one finding, however many paths and callers it shows in. */
import type { DiagnosticKind, DiagnosticList, Note } from "../../diagnostics/diagnostic.ts";
import { lockDiagnostics as say } from "../../diagnostics/locks.ts";
import type { Variable } from "../../evaluate/tree.ts";
import type { Position } from "../../lex/position.ts";
import { Action, type LockStep, StepKind } from "./flow.ts";
import { type Holding, Status } from "./holdings.ts";
import { nameOf } from "./identity.ts";
import type { Fault } from "./judge.ts";

interface Finding {
  readonly kind: DiagnosticKind<[string, string]>;
  readonly lock: string;
  /** Undefined where it is about the function as a whole. */
  readonly position: Position | undefined;
  readonly notes: readonly Note[];
  /** The steps that it blames. */
  readonly causes: readonly LockStep[];
}

export class Reporter {
  private readonly findings = new Map<Variable, Finding[]>();
  private readonly blamed = new Set<LockStep>();

  constructor(private readonly diagnostics: DiagnosticList) {}

  /** Callees are to come first, so that a fault is reported as near its cause as can be. */
  add(subject: Variable, fault: Fault): void {
    const finding = describe(fault);
    const own = this.findings.get(subject) ?? [];
    const isKnown =
      finding.causes.some((cause) => this.blamed.has(cause)) || own.some(({ lock }) => lock === finding.lock);
    for (const cause of finding.causes) this.blamed.add(cause);
    if (!isKnown) this.findings.set(subject, [...own, finding]);
  }

  /** A function gets one finding for each kind of fault, which names all the locks that it concerns. */
  finish(subjects: readonly Variable[]): void {
    const { diagnostics } = this;
    diagnostics.beginSymbol();
    for (const subject of subjects) {
      diagnostics.owner = subject.position;
      const findings = this.findings.get(subject) ?? [];
      for (const kind of new Set(findings.map((finding) => finding.kind))) {
        findings
          .filter((finding) => finding.kind === kind)
          .forEach(({ position = subject.position, lock, notes }, index) => {
            if (index === 0) diagnostics.report(kind, position, subject.name, lock);
            else diagnostics.note(position, `   the same goes for '${lock}'`);
            for (const note of notes) diagnostics.note(note.position, `   ${note.text}`);
          });
      }
    }
  }
}

/** From the lock step behind a holding out through the calls that led to it. */
function trail({ step, inner }: Holding, what: string, leaves = false): Note[] {
  const { position, inlined } = step;
  const call = inner !== undefined && step.kind === StepKind.Call ? { inner, name: step.callee.name } : undefined;
  const notes = call ? trail(call.inner, what, leaves) : [];
  if (call && leaves)
    notes.push({ position: call.inner.returnsAt, text: `still held when '${call.name}' returns here` });
  notes.push({
    position: inlined?.position ?? position,
    text: call ? `'${call.name}' is called here` : `${what} here`,
  });
  if (inlined) notes.push({ position, text: `'${inlined.name}' is called here` });
  return notes;
}

/** The notes for a finding that stands at the holding's own step. */
function trailWithin(holding: Holding, what: string): Note[] {
  return trail(holding, what).slice(0, -1);
}

function describe(fault: Fault): Finding {
  switch (fault.kind) {
    case "left over":
      return describeLeftOver(fault.holding);
    case "not acquired":
    case "not released": {
      const isMissing = fault.kind === "not acquired";
      const notes = [{ position: fault.returnsAt, text: `${isMissing ? "not" : "still"} held at this return` }];
      return {
        kind: isMissing ? say.notAcquired : say.notReleased,
        lock: nameOf(fault.lock),
        position: undefined,
        notes,
        causes: [],
      };
    }
    case "taken though held":
      return at(fault.holding, say.takenThoughHeld, trailWithin(fault.holding, "taken"));
    case "taken twice": {
      const { earlier, later } = fault;
      const isHeld = earlier.status === Status.Held;
      const when = earlier.step === later.step ? "taken in an earlier round" : "first taken";
      const first = trail(earlier, isHeld ? when : "known to be held", isHeld);
      const finding = at(later, say.takenTwice, [...first, ...trailWithin(later, "taken again")]);
      return { ...finding, causes: [earlier.origin] };
    }
    case "needed after release":
      return at(fault.later, say.notHeldForCall, [...trail(fault.earlier, "released"), ...need(fault.later)]);
  }
}

function at({ lock, step, origin }: Holding, kind: Finding["kind"], notes: readonly Note[]): Finding {
  return { kind, lock: nameOf(lock), position: step.position, notes, causes: [origin] };
}

function need(holding: Holding): Note[] {
  return trail(holding, `'${holding.origin.callee}' needs it`);
}

function describeLeftOver(holding: Holding): Finding {
  if (holding.status === Status.Held) {
    const notes = [
      ...trail(holding, "taken", true),
      { position: holding.returnsAt, text: "still held at this return" },
    ];
    return { ...at(holding, say.leaked, notes), position: undefined };
  }
  if (holding.origin.action === Action.Require) return at(holding, say.notHeldForCall, need(holding));
  return at(
    holding,
    holding.status === Status.Released ? say.notHeld : say.releasedFirst,
    trailWithin(holding, "released"),
  );
}
