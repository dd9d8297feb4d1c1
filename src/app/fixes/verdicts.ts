/** What the fixer needs to know of a run. */
import { basename } from "node:path";
import type { Finding, Fix } from "../../../checkers/checker.ts";
import type { SourceView } from "../../../checkers/support/source-view.ts";
import { tagOf } from "../../findings/step.ts";
import type { PlannedTask } from "../../workspace/plan.ts";
import type { Listeners } from "../execute.ts";

export interface Fixer {
  /** Runs the gate in a view, on the checked files that are given or else on all. */
  readonly check: (view: SourceView, files: ReadonlySet<string> | undefined, listeners: Listeners) => Promise<unknown>;
  readonly wants: (finding: Fixable, task: PlannedTask) => boolean;
  /** Finds other files that may read the headers. `check` takes them from then on, and no fix is wanted for them. */
  readonly addWitnesses?: (headers: readonly string[]) => Promise<ReadonlySet<string>>;
}

/** Its `file` has no links in it, so that a file is mended once, by whatever names it is reached. */
export type Fixable = Finding & { readonly fix: Fix };

/** What all checkers have said of one checked file. */
export interface Verdict {
  readonly wanted: Fixable[];
  /** Errors and failures, suppressed ones too, in words that stay the same when lines move. */
  readonly faults: { readonly key: string; readonly text: string }[];
  /** Undefined for a checker that does not tell what it has read. */
  readonly read: (readonly string[] | undefined)[];
}

export interface Verdicts {
  readonly verdicts: Map<string, Verdict>;
  /** The findings with a fix that were not shown. */
  readonly withheld: readonly Finding[];
}

export async function gatherVerdicts(fixer: Fixer, view: SourceView, files?: ReadonlySet<string>): Promise<Verdicts> {
  const verdicts = new Map<string, Verdict>();
  const raw: Finding[] = [];
  const shown = new Set<string>();
  const keyOf = ({ file, line, column, checker, message }: Finding): string =>
    [file, line, column, checker, message].join();
  const real = (finding: Finding): Finding => ({ ...finding, file: view.resolve(finding.file).path });
  const verdictOf = ({ job: { unit } }: PlannedTask): Verdict => {
    const verdict = verdicts.get(unit.file) ?? { wanted: [], faults: [], read: [[unit.file]] };
    verdicts.set(unit.file, verdict);
    return verdict;
  };
  await fixer.check(view, files, {
    onOutcome(task, { findings, failure, inputs }) {
      const { faults, read } = verdictOf(task);
      if (!task.checker.ignoresHeaders) read.push(inputs?.read);
      for (const finding of findings) {
        const text = `${tagOf(finding)}: ${finding.message}`;
        if (finding.fix !== undefined) raw.push(real(finding));
        if (finding.severity === "error" && !finding.promoted && !finding.fix?.isSafe)
          faults.push({ key: text.replace(/\d+/g, ""), text });
      }
      if (failure !== undefined)
        faults.push({ key: task.checker.name, text: `${task.checker.name} failed: ${failure}` });
    },
    onFindings(findings, task) {
      for (const { fix, ...finding } of findings.map(real)) {
        shown.add(keyOf(finding));
        if (fix !== undefined && fixer.wants({ ...finding, fix }, task))
          verdictOf(task).wanted.push({ ...finding, fix });
      }
    },
  });
  return { verdicts, withheld: raw.filter((finding) => !shown.has(keyOf(finding))) };
}

/** The first fault that a file has more of than before. */
export function newFault(before: Verdict | undefined, after: Verdict): string | undefined {
  const allowed = new Map<string, number>();
  for (const { key } of before?.faults ?? []) allowed.set(key, (allowed.get(key) ?? 0) + 1);
  return after.faults.find(({ key }) => {
    const left = allowed.get(key) ?? 0;
    allowed.set(key, left - 1);
    return left <= 0;
  })?.text;
}

/** Which of some edited files a verdict depends on. A checker that does not tell is taken to read every header. */
export function filesReadBy({ read }: Verdict, edited: ReadonlySet<string>, view: SourceView): string[] {
  const names = new Set([...edited].map((file) => basename(file)));
  const [own, ...others] = read;
  const paths = [...(own ?? []), ...others.flatMap((list) => list?.filter((path) => names.has(basename(path))) ?? [])];
  const guessed = read.includes(undefined) ? [...edited].filter((file) => !file.endsWith(".c")) : [];
  return [...paths.map((path) => view.resolve(path).path).filter((path) => edited.has(path)), ...guessed];
}
