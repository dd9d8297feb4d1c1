/** From a request to the files to check, each with its compiler flags. */
import { dirname } from "node:path";
import type { CompileUnit, Tree } from "../../checkers/checker.ts";
import type { Request } from "../cli/request.ts";
import { UserError } from "../errors.ts";
import type { Io } from "../run/io.ts";
import { namedPath, sourcesBelow } from "./sources.ts";

export async function findUnits(request: Request, treeOf: (folder: string) => Tree, io: Io): Promise<CompileUnit[]> {
  const paths = request.operands.map((operand) => namedPath(operand, io.cwd));
  if (paths.length === 0) throw new UserError("name a file or folder to check; see runchecks --help");
  const files = new Set(paths.flatMap(({ path, isFolder }) => (isFolder ? [...sourcesBelow(path)] : [path])));
  return [...files].map((file) => ({
    file,
    directory: io.cwd,
    flags: request.compilerFlags ?? (treeOf(dirname(file)).kernel === undefined ? [] : undefined),
  }));
}
