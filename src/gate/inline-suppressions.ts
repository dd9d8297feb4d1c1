import { groupBy } from "../base/collections.ts";
import type { Io } from "../base/io.ts";
import { memoize } from "../base/memoize.ts";
import { sayAt } from "../base/messages.ts";
import type { TypedFinding } from "../findings/step.ts";
import { tagOf } from "../findings/step.ts";
import type { Sources } from "../workspace/sources.ts";
import { INLINE_MARKER, type InlineIgnore, inlineIgnoresOf } from "./ignore-comments.ts";

/** Applies `runchecks-ignore` comments, and remembers which of them had an effect. */
export class InlineSuppressions {
  private readonly used = new Set<InlineIgnore>();
  private readonly usedOnOwnLine = new Set<InlineIgnore>();

  constructor(
    private readonly sources: Sources,
    /** Gets the warnings about comments that name no type. */
    private readonly io: Io,
  ) {}

  /** A comment beside code is about that code. Only where it finds nothing there is it about the next line. */
  apply(findings: readonly TypedFinding[]): TypedFinding[] {
    const isIgnoredHere = (finding: TypedFinding): boolean => {
      const matching = this.namingIt(finding).filter(
        ({ firstCovered, lastCovered }) => firstCovered <= finding.line && finding.line <= lastCovered,
      );
      for (const ignore of matching) this.usedOnOwnLine.add(ignore);
      return this.use(matching);
    };
    const isIgnoredAbove = (finding: TypedFinding): boolean =>
      this.use(
        this.namingIt(finding).filter(
          (ignore) => ignore.isBesideCode && ignore.lastCovered + 1 === finding.line && !this.usedOnOwnLine.has(ignore),
        ),
      );
    return findings.filter((finding) => !isIgnoredHere(finding)).filter((finding) => !isIgnoredAbove(finding));
  }

  unusedIn(file: string): InlineIgnore[] {
    const all = [...this.byTagIn(file).values()].flat();
    return all.filter((ignore) => !this.used.has(ignore)).sort((left, right) => left.line - right.line);
  }

  private use(ignores: readonly InlineIgnore[]): boolean {
    for (const ignore of ignores) this.used.add(ignore);
    return ignores.length > 0;
  }

  private namingIt({ file, checker, type, otherTypes = [] }: TypedFinding): InlineIgnore[] {
    const byTag = this.byTagIn(file);
    return [type, ...otherTypes].flatMap((name) => byTag.get(tagOf({ checker, type: name })) ?? []);
  }

  private readonly byTagIn = memoize((file: string): ReadonlyMap<string, InlineIgnore[]> => {
    const source = this.sources.get(file);
    if (!source.text.includes(INLINE_MARKER)) return new Map();
    const { ignores, malformed } = inlineIgnoresOf(source.outline);
    for (const line of malformed) {
      sayAt(this.io, { file, line }, "warning", `expected '${INLINE_MARKER} CHECKER:TYPE: reason'`);
    }
    return groupBy(ignores, ({ tag }) => tag);
  });
}
