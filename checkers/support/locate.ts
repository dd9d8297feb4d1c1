import type { Availability, Checker, RunContext, Tree } from "../checker.ts";
import { setUpOf } from "./inert.ts";
import type { SourceView } from "./source-view.ts";

/** A view lives for one run, in which each checker is looked for once in each tree. */
const known = new WeakMap<SourceView, Map<Checker, Map<Tree, Promise<Availability>>>>();

async function locateInView(
  checker: Checker,
  tree: Tree,
  context: RunContext,
  view: SourceView,
): Promise<Availability> {
  const setUp = setUpOf(view);
  if (setUp.isWorkTree) return checker.locate(tree, context);
  const { Mirror } = await import("./mirror.ts");
  return Mirror.open(setUp, tree.root === "/" ? [] : [tree.root], async (mirror) =>
    mirror.restore(await checker.locate(mirror.treeOf(tree), context)),
  );
}

/** A checker looks for its scripts and data on the disk. This gives what it would find in the context's view. */
export function locate(checker: Checker, tree: Tree, context: RunContext): Promise<Availability> {
  const { view } = context;
  if (view === undefined || view.isWorkTree || checker.inProcess) return checker.locate(tree, context);
  const byChecker = known.get(view) ?? new Map<Checker, Map<Tree, Promise<Availability>>>();
  const byTree = byChecker.get(checker) ?? new Map<Tree, Promise<Availability>>();
  const found = byTree.get(tree) ?? locateInView(checker, tree, context, view);
  known.set(view, byChecker.set(checker, byTree.set(tree, found)));
  return found;
}
