/** Gives findings the types that `typedef` patterns define. */
import { type Continuation, type Finding, UNCLASSIFIED } from "../../checkers/checker.ts";
import { PACKAGE_CONFIG } from "../config/cascade.ts";
import { matchesStart } from "../config/patterns.ts";
import { ConfigError, type Typedef } from "../config/rules.ts";
import { finishesWithin } from "../config/runaway-guard.ts";
import type { PipelineStep, TypedFinding } from "./step.ts";

const TIME_LIMIT_MILLISECONDS = 3000;
const FINDINGS_PER_TIME_LIMIT = 1000;

function asContinuation({ file, line, column, message, continuations }: Finding): Continuation[] {
  return [{ text: message, ...(line > 0 && { location: { file, line, column } }) }, ...continuations];
}

/** A pattern for a following line may be written for its text alone, or for the line as the checker printed it. */
function matchesLine(pattern: RegExp, { text, location }: Continuation, severity = ""): boolean {
  const position = location ? `${[location.file, location.line, location.column ?? []].flat().join(":")}: ` : "";
  return [text, text.trimStart(), position + text, `${position}${severity}: ${text}`].some((spelling) =>
    matchesStart(pattern, spelling),
  );
}

/** Within one config, the order stays as written. */
function nearestFirst(typedefs: readonly Typedef[]): Typedef[] {
  const configs = [...new Set(typedefs.map(({ origin }) => origin.file))];
  return configs.toReversed().flatMap((config) => typedefs.filter(({ origin }) => origin.file === config));
}

/** One pass over a checker's findings. */
class Classifier {
  readonly classified: TypedFinding[] = [];
  /** The one being tried, to be named if it runs away. */
  current: Typedef | undefined;
  private next = 0;
  private readonly ofTree: readonly Typedef[];
  private readonly ofPackage: readonly Typedef[];

  constructor(
    private readonly findings: readonly Finding[],
    typedefs: readonly Typedef[],
  ) {
    this.ofPackage = typedefs.filter(({ origin }) => origin.file === PACKAGE_CONFIG);
    this.ofTree = nearestFirst(typedefs.slice(this.ofPackage.length));
  }

  get isDone(): boolean {
    return this.next >= this.findings.length;
  }

  advance(count: number): void {
    for (let done = 0; done < count && !this.isDone; done++)
      this.classified.push(this.classify(this.findings[this.next++]));
  }

  private classify(finding: Finding): TypedFinding {
    const matches = (typedef: Typedef): boolean => {
      this.current = typedef;
      return matchesStart(typedef.patterns[0], finding.message);
    };
    const ofTree = this.ofTree.filter(matches);
    const ofPackage = this.ofPackage.filter(matches);
    if (ofTree.length + ofPackage.length === 0) return finding;
    // The tree's own name is the one shown, else the checker's, else the package's. Any of them suppresses.
    const names = [...ofTree, finding, ...ofPackage].map(({ type }) => type).filter((type) => type !== UNCLASSIFIED);
    const [type = UNCLASSIFIED, ...otherTypes] = new Set(names);
    return {
      ...finding,
      type,
      otherTypes,
      continuations: this.gatherContinuations(finding, [...ofTree, ...ofPackage]),
    };
  }

  /** Lines that an adapter took for findings of their own join this one if a pattern says that they continue it. */
  private gatherContinuations(finding: Finding, matching: readonly Typedef[]): Continuation[] {
    const continuations = [...finding.continuations];
    while (!this.isDone && this.findings[this.next].type === UNCLASSIFIED) {
      const following = this.findings[this.next];
      const lines = asContinuation(following);
      const continues = matching.some((typedef) => {
        this.current = typedef;
        const pattern = typedef.patterns[continuations.length + 1];
        return pattern !== undefined && matchesLine(pattern, lines[0], following.severity);
      });
      if (!continues) break;
      for (const line of lines) continuations.push(line);
      this.next++;
    }
    return continuations;
  }
}

export const classify: PipelineStep = (findings, { checkerRules: { typedefs } }) => {
  const classifier = new Classifier(findings, typedefs);
  // The package's patterns are known to be quick, and a time limit costs a thread.
  if (typedefs.every(({ origin }) => origin.file === PACKAGE_CONFIG)) classifier.advance(findings.length);
  while (!classifier.isDone) {
    if (!finishesWithin(TIME_LIMIT_MILLISECONDS, () => classifier.advance(FINDINGS_PER_TIME_LIMIT))) {
      const { origin, type } = classifier.current ?? typedefs[0];
      throw new ConfigError(origin, `the pattern of typedef ${type} took too long and was stopped`);
    }
  }
  return classifier.classified;
};
