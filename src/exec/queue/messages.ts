/** What passes through Redis. Paths in it are as `Checkout.export` leaves them. */
import { deflateRawSync, inflateRawSync } from "node:zlib";
import * as v from "valibot";
import type { FacetPart } from "../../../checkers/facet.ts";
import { buildId } from "../../base/build-id.ts";
import { MEGABYTE } from "../../base/settings.ts";

const LARGEST_MESSAGE = 256 * MEGABYTE;

/** Workers of another build have a queue of their own. */
export const QUEUE_NAME = `runchecks-${buildId}`;

export const KEYS = {
  /** Exists while a worker lives. */
  workers: `runchecks:${buildId}:workers`,
  /** Exists while the run lives. */
  run: (run: string) => `runchecks:run:${run}`,
  /** A list of packed `Reply`s. */
  replies: (run: string) => `runchecks:replies:${run}`,
  /** A text of `TravellingStore`. */
  stored: (name: string) => `runchecks:${name}`,
} as const;

export const HEARTBEAT_MS = 1000;
export const WORKERS_EXPIRY_MS = 4 * HEARTBEAT_MS;
export const RUN_EXPIRY_MS = 120_000;

export const jobSchema = v.object({
  run: v.pipe(v.string(), v.uuid()),
  index: v.number(),
  /** A packed `QueuedBatch`. */
  batch: v.string(),
});
export type QueuedJob = v.InferOutput<typeof jobSchema>;

const words = v.array(v.string());
/** Only tested, and not parsed, which would drop a function that is called `constructor`. */
const facetSchema = v.object({ summaries: v.object({}), remarks: v.optional(v.record(v.string(), words)) });

/** There is no place in it for a command, an environment or a tool's location: those are the worker's own. */
export const batchSchema = v.object({
  reuse: v.boolean(),
  jobs: v.array(
    v.object({
      job: v.object({
        checker: v.string(),
        unit: v.object({ file: v.string(), directory: v.string(), flags: v.optional(words) }),
        compiler: v.optional(
          v.union([
            v.object({ macros: words, operators: v.record(v.string(), words), folders: words }),
            v.object({
              triple: v.optional(v.string()),
              clangVersion: v.optional(v.number()),
              folders: v.optional(words),
            }),
          ]),
        ),
        arguments: words,
        known: v.optional(
          v.record(
            v.string(),
            v.custom<FacetPart>((part) => v.is(facetSchema, part)),
          ),
        ),
        passesCompilerFlags: v.boolean(),
        lineLength: v.optional(v.number()),
        wantsFixes: v.optional(v.boolean()),
      }),
      /** The client's key for the result, and the digests in it, which must be the worker's too. */
      key: v.string(),
      source: v.string(),
      tool: v.string(),
    }),
  ),
});
export type QueuedBatch = v.InferOutput<typeof batchSchema>;

/** `texts` are those of a `TravellingStore`. They lack a result where the checker failed or it cannot be verified. */
export type Reply =
  | { readonly index: number; readonly refusal: string }
  | { readonly index: number; readonly texts: readonly (readonly [name: string, text: string])[] };

export function pack(json: string): string {
  return deflateRawSync(json, { level: 1 }).toString("base64");
}

export function unpack(packed: string): string {
  return inflateRawSync(Buffer.from(packed, "base64"), { maxOutputLength: LARGEST_MESSAGE }).toString();
}
