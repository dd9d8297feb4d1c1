/** Follows each patch's new findings through the rest of the series, to see which patch mends them. */
import type { Finding } from "../../../checkers/checker.ts";
import { type Identity, identitiesOf, keyOf } from "../../findings/identity.ts";
import type { Step } from "../../series/steps.ts";
import type { Sources } from "../../workspace/sources.ts";

interface Open {
  readonly finding: Finding;
  /** By its latest name. */
  file: string;
  identities: readonly Identity[];
  /** For a finding that only the diff showed, the text of its line. No later check of the file would meet it. */
  readonly text: string | undefined;
}

export interface Judged {
  readonly step: Step;
  readonly before: Sources;
  readonly after: Sources;
  readonly findings: readonly Finding[];
  /** Those of `findings` that only the patch's text showed. */
  readonly ofDiff: readonly Finding[];
  readonly fixed: readonly Finding[];
}

function sameFault(one: readonly Identity[], other: readonly Identity[], keyed = keyOf): boolean {
  return one.some((identity) => other.some((each) => keyed(each) === keyed(identity)));
}

function keyWithoutLine(identity: Identity): string {
  return keyOf({ ...identity, code: "" });
}

export class MendingTracker {
  /** The index of the patch that mends a finding. */
  readonly mendedBy = new Map<Finding, number>();
  private readonly open = new Set<Open>();

  /** Takes the patches in their order. Gives all that this one fixes. */
  add(index: number, { step, before, after, findings, ofDiff, fixed }: Judged): Finding[] {
    const brought = findings.map((finding): Open => {
      const text = ofDiff.includes(finding) ? (after.get(finding.file).lines[finding.line - 1] ?? "") : undefined;
      return { finding, file: finding.file, identities: identitiesOf(finding, after), text };
    });
    const newNames = new Map([...step.oldNames].map(([now, then]) => [then, now]));
    for (const gone of fixed) {
      const identities = identitiesOf(gone, before);
      const alike = [...this.open].filter((each) => each.text === undefined && sameFault(each.identities, identities));
      const same = alike.filter(({ file }) => file === gone.file);
      const candidates = same.length > 0 ? same : alike.slice(0, 1);
      // An edit to the line that leaves the fault in it mends nothing.
      const file = newNames.get(gone.file) ?? gone.file;
      const heir = brought.find((each) => each.file === file && sameFault(each.identities, identities, keyWithoutLine));
      if (heir !== undefined) for (const each of candidates) each.identities = heir.identities;
      else if (candidates.length > 0) this.close(candidates[0], index);
    }

    const erased: Finding[] = [];
    for (const each of this.open) {
      each.file = newNames.get(each.file) ?? each.file;
      if (!each.text || !step.touched.includes(each.file) || after.get(each.file).lines.includes(each.text)) continue;
      this.close(each, index);
      erased.push(each.finding);
    }
    for (const each of brought) this.open.add(each);
    return [...fixed, ...erased];
  }

  private close(open: Open, index: number): void {
    this.open.delete(open);
    this.mendedBy.set(open.finding, index);
  }
}
