/**
 * Makes fixes in memory, pass by pass. Each pass takes those that do not overlap, checks the changed files again in a
 * view, and keeps what brings no new error. The next pass goes by the findings of that check.
 */
import type { Finding, TextEdit } from "../../../checkers/checker.ts";
import { LinedText, replaced } from "../../../checkers/support/edits.ts";
import { SourceView } from "../../../checkers/support/source-view.ts";
import { decodeText, encodeLike } from "../../../checkers/support/text.ts";
import { groupBy, partition } from "../../base/collections.ts";
import { compatible, fixKey } from "../../findings/fixes.ts";
import {
  type Fixable,
  type Fixer,
  filesReadBy,
  gatherVerdicts,
  newFault,
  type Verdict,
  type Verdicts,
} from "./verdicts.ts";

/** Two fixes may undo each other for ever. */
const MOST_PASSES = 10;

export interface MendedFile {
  readonly file: string;
  readonly before: Buffer;
  readonly after: Buffer;
  /** How many findings were fixed in it. */
  readonly count: number;
}

export interface RefusedFix {
  readonly finding: Finding;
  readonly reason: string;
}

export interface FixResult {
  readonly files: readonly MendedFile[];
  readonly refusals: readonly RefusedFix[];
}

/** The files with some fixes made, and what the checkers say of those that this affects. */
interface Trial extends Verdicts {
  readonly view: SourceView;
}

function editsByFile(findings: readonly Fixable[]): [file: string, edits: TextEdit[]][] {
  return [...groupBy(findings, ({ file }) => file)].map(([file, own]) => [file, own.flatMap(({ fix }) => fix.edits)]);
}

function filesOf(findings: readonly Finding[]): Set<string> {
  return new Set(findings.map(({ file }) => file));
}

/** Where a line is after some edits. One that they replace may be any line of the new text. */
function linesAfter(line: number, edits: readonly TextEdit[]): number[] {
  let [first, last] = [line, line];
  for (const { start, end, text } of edits) {
    const added = text.split(/\r\n?|\n/).length - 1;
    const growth = added - (end.line - start.line);
    if (end.line < line) [first, last] = [first + growth, last + growth];
    else if (start.line <= line) [first, last] = [first + start.line - line, last + start.line - line + added];
  }
  return Array.from({ length: Math.max(last - first, 0) + 1 }, (_, offset) => first + offset);
}

function sparingKey({ file, line, checker, message }: Finding): string {
  return [file, line, checker, message].join("\0");
}

class Mender {
  private verdicts = new Map<string, Verdict>();
  /**
   * Findings that are never fixed: those that were refused, and those that were suppressed at first. A baseline knows a
   * finding by the text of its line, so a fix of its neighbour would make it look new.
   */
  private spared: Finding[] = [];
  private readonly firstTexts = new Map<string, Buffer | undefined>();
  private readonly made: Fixable[] = [];
  private readonly refusals: RefusedFix[] = [];

  constructor(
    private readonly fixer: Fixer,
    private view: SourceView,
  ) {}

  async run(): Promise<FixResult> {
    const original = this.view;
    const first = await gatherVerdicts(this.fixer, original);
    this.verdicts = first.verdicts;
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      const candidates = this.candidates();
      if (candidates.length === 0) break;
      if (pass === 0) {
        this.spared = [...first.withheld];
        await this.hearWitnesses(candidates);
      }
      await this.pass(candidates);
    }
    const files = [...groupBy(this.made, ({ file }) => file)].map(([file, { length: count }]) => ({
      file,
      before: this.firstTexts.get(file) ?? original.read(file),
      after: this.view.read(file),
      count,
    }));
    return { files: files.filter(({ before, after }) => !before.equals(after)), refusals: this.refusals };
  }

  private async hearWitnesses(candidates: readonly Fixable[]): Promise<void> {
    const headers = [...filesOf(candidates)].filter((file) => !file.endsWith(".c"));
    const witnesses = await this.fixer.addWitnesses?.(headers);
    if (!witnesses?.size) return;
    const { verdicts } = await gatherVerdicts(this.fixer, this.view, witnesses);
    for (const [file, verdict] of verdicts) this.verdicts.set(file, verdict);
  }

  private candidates(): Fixable[] {
    const spared = new Set(this.spared.map(sparingKey));
    const wanted = [...this.verdicts.values()].flatMap((verdict) => verdict.wanted);
    const open = wanted.filter((finding) => !spared.has(sparingKey(finding)) && this.canRewrite(finding));
    return [...groupBy(open, ({ file }) => file).values()].flatMap((own) => compatible(own, ({ fix }) => fix));
  }

  /** Broken UTF-16 cannot be written back as it was. */
  private canRewrite(finding: Fixable): boolean {
    const { file } = finding;
    if (!this.firstTexts.has(file)) {
      const bytes = this.view.read(file);
      const isWhole = encodeLike(bytes, decodeText(bytes)).equals(bytes);
      this.firstTexts.set(file, isWhole ? bytes : undefined);
      if (!isWhole) this.refusals.push({ finding, reason: "the file is not valid in its encoding" });
    }
    return this.firstTexts.get(file) !== undefined;
  }

  private async pass(candidates: readonly Fixable[]): Promise<void> {
    const trial = await this.attempt(candidates);
    const isHarmless = this.faultsOf(trial).length === 0;
    const kept = isHarmless ? candidates : await this.sift([], candidates, trial);
    const { view, verdicts } = isHarmless ? trial : await this.attempt(kept);
    const edits = new Map(editsByFile(kept));
    const keys = new Set(kept.map(fixKey));
    const wanted = [...this.verdicts.values()].flatMap((verdict) => verdict.wanted);
    // One fix may mend several findings, of one checker or of two.
    for (const finding of wanted) if (keys.has(fixKey(finding))) this.made.push(finding);
    this.spared = this.spared.flatMap((finding) =>
      linesAfter(finding.line, edits.get(finding.file) ?? []).map((line) => ({ ...finding, line })),
    );
    this.view = view;
    for (const [file, verdict] of verdicts) this.verdicts.set(file, verdict);
  }

  /** Those of the candidates that do no harm beside the `kept` ones, found by halving. */
  private async sift(
    kept: readonly Fixable[],
    candidates: readonly Fixable[],
    known?: Trial,
  ): Promise<readonly Fixable[]> {
    if (candidates.length === 0) return [];
    const trial = known ?? (await this.attempt([...kept, ...candidates], filesOf(candidates)));
    const faults = this.faultsOf(trial);
    if (faults.length === 0) return candidates;
    const edited = filesOf(candidates);
    const suspected = new Set(faults.flatMap(({ file }) => this.readOf(file, edited)));
    const [suspects, innocent] = partition(candidates, ({ file }) => suspected.has(file) || suspected.size === 0);
    if (suspects.length === 1) {
      this.spared.push(suspects[0]);
      this.refusals.push({ finding: suspects[0], reason: `it brings a new error: ${faults[0].text}` });
      return innocent;
    }
    const middle = suspects.length >> 1;
    const early = await this.sift([...kept, ...innocent], suspects.slice(0, middle));
    const late = await this.sift([...kept, ...innocent, ...early], suspects.slice(middle));
    return [...innocent, ...early, ...late];
  }

  private readOf(checked: string, edited: ReadonlySet<string>): string[] {
    const verdict = this.verdicts.get(checked);
    return verdict === undefined ? [] : filesReadBy(verdict, edited, this.view);
  }

  private faultsOf({ verdicts }: Trial): { file: string; text: string }[] {
    return [...verdicts].flatMap(([file, verdict]) => {
      const text = newFault(this.verdicts.get(file), verdict);
      return text === undefined ? [] : { file, text };
    });
  }

  /** Checks what reads the `edited` files, with the findings' fixes made. */
  private async attempt(findings: readonly Fixable[], edited = filesOf(findings)): Promise<Trial> {
    const changes = new Map(this.view.overlay.changes);
    for (const [file, edits] of editsByFile(findings)) {
      const bytes = this.view.read(file);
      const lined = new LinedText(decodeText(bytes));
      const text = replaced(
        lined.text,
        edits.map((edit) => lined.replacement(edit)),
      );
      changes.set(file, { kind: "file", content: encodeLike(bytes, text) });
    }
    const view = SourceView.withChanges(changes);
    const affected = new Set([...this.verdicts.keys()].filter((file) => this.readOf(file, edited).length > 0));
    return affected.size === 0
      ? { view, verdicts: new Map(), withheld: [] }
      : { view, ...(await gatherVerdicts(this.fixer, view, affected)) };
  }
}

export function mend(fixer: Fixer, view: SourceView): Promise<FixResult> {
  return new Mender(fixer, view).run();
}
