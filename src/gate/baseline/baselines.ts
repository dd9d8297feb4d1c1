import { dirname, join } from "node:path";
import type { Finding, Job, Tree } from "../../../checkers/checker.ts";
import { foldersUpFrom, isInside } from "../../../checkers/support/files.ts";
import { SourceView } from "../../../checkers/support/source-view.ts";
import { memoize } from "../../base/memoize.ts";
import { displayPath, readText } from "../../base/paths.ts";
import type { Sources } from "../../workspace/sources.ts";
import { KnownFindings } from "../known-findings.ts";
import { BASELINE_NAME, parseBaseline, type StoredEntry } from "./format.ts";

/** The entries of the baseline in `folder`; none where it has no baseline. */
export function readBaseline(folder: string, cwd: string, view = new SourceView()): StoredEntry[] {
  const path = join(folder, BASELINE_NAME);
  return view.resolve(path).kind === "absent" ? [] : parseBaseline(readText(path, cwd, view), displayPath(path, cwd));
}

/** Like configs, baselines apply from the root down, so that a new config in a subfolder loses no entry. */
export class Baselines {
  constructor(
    private readonly sources: Sources,
    private readonly cwd: string,
    /** The view that has the baselines, if not that of the sources. */
    private readonly view = sources.view,
  ) {}

  /** The findings that no baseline knows. */
  apply<F extends Finding>(findings: readonly F[], job: Job): F[] {
    return findings.filter((finding) => !this.foldersOver(job).some((folder) => this.in(folder).claim(finding)));
  }

  /** The folders whose baselines apply to a job, outermost first. */
  foldersOver({ unit, tree }: Job): string[] {
    return this.foldersFor(dirname(unit.file), tree);
  }

  foldersFor(sourceFolder: string, tree: Tree): string[] {
    return this.foldersFrom(sourceFolder).filter((folder) => isInside(tree.root, folder));
  }

  readonly in = memoize(
    (folder: string) => new KnownFindings(readBaseline(folder, this.cwd, this.view), folder, this.sources),
  );

  private readonly foldersFrom = memoize((folder: string) =>
    [...foldersUpFrom(folder)]
      .filter((each) => this.view.resolve(join(each, BASELINE_NAME)).kind !== "absent")
      .reverse(),
  );
}
