/**
 * The solver calls a path feasible if it knows nothing against it. But two tests often agree for reasons that the function
 * does not show, so a fault needs more: it must follow from one fact that the code vouches for, however the other tests
 * turn out.
 *
 *     if (d->has_irq) irq = ...;      this test would be pointless if it always held
 *     if (d->is_slow) wait(d);        makes no difference
 *     err = start(d);
 *     if (err) return err;            independent of the first, so it may go either way
 *     if (d->is_live) use(irq);       may imply the first: no evidence
 *     return irq;                     a finding
 *
 * While the solver runs, the states that are at risk draw a graph of where they go. The verdict is read from that.
 */
import type { Block, Branch, Event, FlowGraph } from "../../dataflow/graph.ts";
import { State } from "../../dataflow/state.ts";
import type { Term } from "../../dataflow/terms.ts";
import { type Independence, isForeseen } from "./independence.ts";

class Point {
  readonly sources = new Set<Point>();
  readonly targets: Point[] = [];
  /** Those from which a path can come here whatever has happened before. */
  readonly choosers = new Set<Point>();
  /** Only states at risk get here, and the code would make no sense if none did. */
  isVouchedFor = true;

  follow(source: Point | undefined): void {
    if (source === undefined || this.sources.has(source)) return;
    this.sources.add(source);
    source.targets.push(this);
  }
}

export class RiskyState extends State {
  /** Present while it is at risk: it has freed a pointer, has not set a variable, or must not sleep. */
  point: Point | undefined = undefined;

  override copy(): this {
    const copy = super.copy();
    copy.point = this.point;
    return copy;
  }
}

/** The points that lead to one of `ends` without passing one of `barred`. */
function leadingTo(ends: Iterable<Point>, barred?: ReadonlySet<Point>): Set<Point> {
  const found = new Set(ends);
  // The set grows while it is walked.
  for (const { sources } of found) for (const source of sources) if (!barred?.has(source)) found.add(source);
  return found;
}

/** For the order of each loop's own test, the edge that begins another round. */
function repeatingEdges({ blocks }: FlowGraph<Event>): Map<number, number> {
  const edges = new Map<number, number>();
  for (const tail of blocks) {
    for (const head of tail.successors.filter(({ order }) => order <= tail.order)) {
      const { order, branch, successors } = tail.branch === undefined ? head : tail;
      const exit = successors.findIndex((next) => next.order > tail.order);
      if (branch !== undefined && exit >= 0) edges.set(order, 1 - exit);
    }
  }
  return edges;
}

export class Evidence {
  private readonly safety = new Point();
  private readonly points = new Map<Event | string, Point>();
  /** Those that end in a test which may go either way. */
  private readonly independent = new Set<Point>();
  private readonly repeating: ReadonlyMap<number, number>;

  constructor(
    graph: FlowGraph<Event>,
    private readonly independence: Independence,
    /** Whether the function's author would have left the test out if it always went the same way. */
    private readonly isMeant: (branch: Branch) => boolean = ({ isOwn }) => isOwn,
  ) {
    this.repeating = repeatingEdges(graph);
  }

  private pointAt(key: Event | string): Point {
    if (!this.points.has(key)) this.points.set(key, new Point());
    return this.points.get(key) as Point;
  }

  private moveTo(state: RiskyState, key: Event | string): Point {
    const point = this.pointAt(key);
    point.follow(state.point);
    state.point = point;
    return point;
  }

  /** The risk begins with this step. */
  begin(state: RiskyState, { position }: { readonly position: number }): void {
    this.end(state);
    this.moveTo(state, `from ${state.terms.now} ${position}`);
  }

  end(state: RiskyState): void {
    this.safety.follow(state.point);
    state.point = undefined;
  }

  /** For each state that comes to a step at which there may be a fault. */
  visit(state: RiskyState, step: Event, isFault: boolean): void {
    if (isFault) this.moveTo(state, step);
    else this.pointAt(step).isVouchedFor = false;
  }

  branch(state: RiskyState, branch: Branch, value: Term): void {
    const isLoop = this.repeating.has(state.terms.now);
    if (this.independence.holds(state, branch, value, isLoop) && state.point !== undefined)
      this.independent.add(state.point);
  }

  /** States of one `sort` are at risk in the same way. */
  jump(state: RiskyState, { order, branch, successors }: Block<Event>, edge: number, sort = ""): void {
    const { point: from } = state;
    const taken = branch && this.isMeant(branch) ? this.pointAt(`edge ${order} ${edge}`) : undefined;
    if (from === undefined) {
      if (taken !== undefined) taken.isVouchedFor = false;
      return;
    }
    const to = this.moveTo(state, `block ${successors[edge].order} ${sort}`);
    to.isVouchedFor = false;
    to.follow(taken);
    // After a search, `if (i == count) BUG();` says that it always finds.
    const { successors: onward, returnsAt } = successors[edge];
    if (branch && onward.length === 0 && returnsAt === 0 && isForeseen(state, branch)) this.safety.follow(to);
    const repeats = branch !== undefined && this.repeating.get(order) === edge && !isForeseen(state, branch);
    if (repeats || this.independent.has(from)) to.choosers.add(from);
  }

  /** Once the solver is done, and the states that return have been ended. */
  proves(fault: Event): boolean {
    const certain = new Set([this.pointAt(fault)]);
    for (let size = 0; size < certain.size; ) {
      // The set grows while it is walked.
      for (const { isVouchedFor, sources, choosers } of certain) {
        if (isVouchedFor) return true;
        for (const source of sources)
          if (choosers.has(source) || source.targets.every((target) => certain.has(target))) certain.add(source);
      }
      size = certain.size;
      // A loop, or a test that may end in `BUG()`, is no way out.
      const avoidable = leadingTo([this.safety], certain);
      for (const point of leadingTo(certain)) if (!avoidable.has(point)) certain.add(point);
    }
    return false;
  }
}
