import type { Facet } from "../facet.ts";
import { flowFacet } from "./flow/facet.ts";
import { lockFacet } from "./locks.ts";

/** All that the index holds. `checkers/sparse/checks/summarise.ts` makes the drafts. */
export const FACETS: readonly Facet[] = [lockFacet, flowFacet];
