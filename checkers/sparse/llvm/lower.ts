/** From the typed tree of a function to the graph that is translated. */
import type { Unit } from "../evaluate/unit.ts";
import { foldFunction } from "../fold/statements.ts";
import { sortInReversePostorder } from "../ir/flow-graph.ts";
import { linearise } from "../ir/linearise.ts";
import { isAutomatic } from "../ir/operations.ts";
import { convertToSsa, optimise } from "../ir/optimise.ts";
import { planPasses } from "../ir/passes.ts";
import type { Procedure } from "../ir/procedure.ts";
import { dropMarks } from "../ir/reduce.ts";
import { validate } from "../ir/validate.ts";
import type { FunctionBody } from "../types/tree.ts";
import { TypeKind } from "../types/type.ts";
import { Linkage } from "./linkage.ts";
import { refuse } from "./refusal.ts";

/** The passes are those of `--emit=ir`, and follow the same flags. */
export function lower(unit: Unit, body: FunctionBody): Procedure {
  const { options, diagnostics } = unit;
  const settings = { pointerBits: options.target.pointer.bits, diagnostics, isWhole: true, narrowsBitfields: true };
  const procedure = linearise(foldFunction(unit.folder, body), settings);
  if (procedure.isFaulty) refuse(`'${body.variable.name}', in which something has no meaning`);
  const { promotes, optimises } = planPasses(options.passFlags);
  // The optimiser takes two names to be two objects.
  const hasSecondName = [...procedure.symbols.keys()].some((variable) => {
    const linkage =
      variable.type.kind === TypeKind.Function || isAutomatic(variable) ? undefined : Linkage.of(unit, variable);
    return (linkage?.argumentOf("alias") ?? linkage?.argumentOf("asm") ?? linkage?.argumentOf("weakref")) !== undefined;
  });
  dropMarks(procedure);
  if (promotes || optimises) convertToSsa(procedure, promotes);
  if (optimises && !hasSecondName) optimise(procedure, diagnostics);
  if (options.dumps.has("ir")) validate(procedure);
  sortInReversePostorder(procedure);
  return procedure;
}
