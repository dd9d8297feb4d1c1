import type { CompileUnit } from "../../checkers/checker.ts";
import type { SourceView } from "../../checkers/support/source-view.ts";
import { buildId } from "../base/build-id.ts";
import { partition } from "../base/collections.ts";
import { digestOf } from "../base/digest.ts";
import type { Environment, Io } from "../base/io.ts";
import { Memo } from "./memo.ts";
import { Store } from "./store.ts";

export interface DryRun {
  readonly units: readonly CompileUnit[];
  /** Every makefile that any make read, and the `Kbuild` that would take the place of each `Makefile`. */
  readonly makefiles: readonly string[];
  /** What make complained of, each with the source file or folder that may lack commands because of it. */
  readonly errors: readonly { readonly path: string; readonly text: string }[];
}

interface KeptDryRun {
  readonly units: readonly CompileUnit[];
  /** The words of the makefiles, between blanks: only a variable that they name can matter. */
  readonly words: string;
  readonly variables: string;
}

function variablesAmong(words: string, environment: Environment): string {
  const named = Object.entries(environment).filter(([name]) => words.includes(` ${name} `));
  return digestOf(JSON.stringify(named.sort()));
}

function wordsOf(makefiles: readonly string[], view: SourceView): string {
  const words = makefiles.flatMap(
    (path) =>
      view
        .read(path)
        .toString("latin1")
        .replace(/^\s*#.*/gm, "")
        .match(/\b[A-Za-z]\w*/g) ?? [],
  );
  return ` ${[...new Set(words)].join(" ")} `;
}

/**
 * The units of a dry run of make, which takes seconds. They hold for the same `question`, while the makefiles
 * have the same content, no `Kbuild` has appeared beside a `Makefile`, and the variables that they name are the same.
 */
export async function cachedDryRun(
  question: unknown,
  io: Pick<Io, "cwd" | "environment">,
  view: SourceView,
  dryRun: () => Promise<DryRun>,
): Promise<DryRun> {
  const store = Store.open(io);
  const memo = store && new Memo<KeptDryRun>(store, "commands", view);
  const key = digestOf(JSON.stringify([buildId, question]));
  const found = memo?.find(key);
  if (found !== undefined && "value" in found) {
    const { units, words, variables } = found.value;
    const makefiles = found.inputs.map(({ state }) => state.path);
    if (variables === variablesAmong(words, io.environment)) return { units, makefiles, errors: [] };
  }

  const startedAt = Date.now();
  const answer = await dryRun();
  const { units, makefiles, errors } = answer;
  // What mends an error need not be in a makefile.
  if (makefiles.length === 0 || errors.length > 0) return answer;
  const [read, missing] = partition(makefiles, (path) => view.isFile(path));
  const words = wordsOf(read, view);
  const value = { units, words, variables: variablesAmong(words, io.environment) };
  memo?.save([{ key, value, startedAt, inputs: { read, missing } }]);
  return answer;
}
