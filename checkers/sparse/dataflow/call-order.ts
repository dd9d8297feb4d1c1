/** Tarjan's strongly connected components, without recursion, since a chain of calls may be long. */

interface Mark<Node> {
  readonly node: Node;
  readonly index: number;
  readonly unvisited: Node[];
  lowest: number;
  isOpen: boolean;
}

/** Groups of nodes that reach each other; each group comes after those that it reaches. */
export function calleesFirst<Node>(nodes: readonly Node[], successorsOf: (node: Node) => Node[]): Node[][] {
  const groups: Node[][] = [];
  const marks = new Map<Node, Mark<Node>>();
  const open: Mark<Node>[] = [];
  const path: Mark<Node>[] = [];
  const enter = (node: Node): void => {
    const mark = { node, index: marks.size, unvisited: successorsOf(node), lowest: marks.size, isOpen: true };
    marks.set(node, mark);
    open.push(mark);
    path.push(mark);
  };
  for (const root of nodes) {
    if (!marks.has(root)) enter(root);
    for (let mark = path.at(-1); mark !== undefined; mark = path.at(-1)) {
      const next = mark.unvisited.pop();
      if (next !== undefined) {
        const seen = marks.get(next);
        if (seen === undefined) enter(next);
        else if (seen.isOpen) mark.lowest = Math.min(mark.lowest, seen.index);
        continue;
      }
      path.pop();
      const caller = path.at(-1);
      if (caller !== undefined) caller.lowest = Math.min(caller.lowest, mark.lowest);
      if (mark.lowest < mark.index) continue;
      const members = open.splice(open.lastIndexOf(mark));
      for (const member of members) member.isOpen = false;
      groups.push(members.map(({ node }) => node).reverse());
    }
  }
  return groups;
}
