/** Words the faults. One cause gives one finding, however many paths and callers it shows in. */

import { Action, Status, shortened } from "../../../summaries/locks.ts";
import type { DiagnosticKind, DiagnosticList, Note } from "../../diagnostics/diagnostic.ts";
import { lockDiagnostics as say } from "../../diagnostics/locks.ts";
import type { Position } from "../../lex/position.ts";
import type { Variable } from "../../types/tree.ts";
import { causeOf, type Holding, linksOf } from "./holdings.ts";
import { nameOf } from "./identity.ts";
import type { Fault } from "./judge.ts";
import type { Step } from "./steps.ts";

interface Finding {
  readonly kind: DiagnosticKind<[string, string]>;
  readonly lock: string;
  /** Undefined where it is about the function as a whole. */
  readonly position: Position | undefined;
  readonly notes: readonly Note[];
  /** The steps that it blames. */
  readonly causes: readonly Step[];
}

export class Reporter {
  /** For each function, by the name of the lock. */
  private readonly findings = new Map<Variable, Map<string, Finding>>();
  private readonly blamed = new Set<Step>();

  constructor(private readonly diagnostics: DiagnosticList) {}

  /** Callees are to come first, so that a fault is reported as near its cause as can be. */
  add(subject: Variable, fault: Fault): void {
    const finding = describe(fault);
    const own = this.findings.get(subject) ?? new Map();
    const isKnown = finding.causes.some((cause) => this.blamed.has(cause)) || own.has(finding.lock);
    for (const cause of finding.causes) this.blamed.add(cause);
    if (!isKnown) this.findings.set(subject, own.set(finding.lock, finding));
  }

  /** A function gets one finding for each kind of fault, which names all the locks that it concerns. */
  finish(subjects: readonly Variable[]): void {
    const { diagnostics } = this;
    diagnostics.beginSymbol();
    for (const subject of subjects) {
      diagnostics.owner = subject.position;
      const findings = [...(this.findings.get(subject)?.values() ?? [])];
      for (const kind of new Set(findings.map((finding) => finding.kind))) {
        const [first, ...others] = findings.filter((finding) => finding.kind === kind);
        const notes = others.flatMap(({ position = subject.position, lock, notes: own }): Note[] => [
          { position, text: `the same goes for '${lock}'` },
          ...own,
        ]);
        diagnostics.report(kind, first.position ?? subject.position, subject.name, first.lock);
        for (const note of [...first.notes, ...notes])
          diagnostics.note(note.position, `   ${note.text}`, note.location);
      }
    }
  }
}

function trail(holding: Holding, what: string, leaves = false): Note[] {
  const links = linksOf(holding).filter((link) => leaves || link.what !== "return");
  return shortened(links).map(({ what: kind, name, where }) => ({
    ...(typeof where === "number" ? { position: where } : { position: holding.step.position, location: where }),
    text: { step: `${what} here`, call: `'${name}' is called here`, return: `still held when '${name}' returns here` }[
      kind
    ],
  }));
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
    case "taken shared":
      return at(fault.holding, say.notExclusive, trailWithin(fault.holding, "taken"));
    case "taken exclusive":
      return at(fault.holding, say.notShared, trailWithin(fault.holding, "taken"));
    case "shared though needed for writing":
      return at(fault.holding, say.onlySharedForCall, need(fault.holding));
    case "needed for writing":
      return at(fault.later, say.onlySharedForCall, [...trail(fault.earlier, "taken", true), ...need(fault.later)]);
    case "held though excluded":
      return at(fault.later, say.heldForCall, [...trail(fault.earlier, "taken", true), ...exclusion(fault.later)]);
    case "taken though held":
      if (fault.holding.origin.action === Action.Exclude)
        return at(fault.holding, say.heldForCall, exclusion(fault.holding));
      return at(fault.holding, say.takenThoughHeld, trailWithin(fault.holding, "taken"));
    case "taken twice": {
      const { earlier, later } = fault;
      const when = earlier.step === later.step ? "taken in an earlier round" : "first taken";
      const first = trail(earlier, earlier.status === Status.Borrowed ? "taken again after its release" : when, true);
      const finding = at(later, say.takenTwice, [...first, ...trailWithin(later, "taken again")]);
      return { ...finding, causes: [causeOf(earlier)] };
    }
    case "needed after release":
      return at(fault.later, say.notHeldForCall, [...trail(fault.earlier, "released"), ...need(fault.later)]);
  }
}

function at(holding: Holding, kind: Finding["kind"], notes: readonly Note[]): Finding {
  return { kind, lock: nameOf(holding.lock), position: holding.step.position, notes, causes: [causeOf(holding)] };
}

function need(holding: Holding): Note[] {
  return trail(holding, `'${holding.origin.callee}' needs it`);
}

function exclusion(holding: Holding): Note[] {
  return trail(holding, `'${holding.origin.callee}' excludes it`);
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
