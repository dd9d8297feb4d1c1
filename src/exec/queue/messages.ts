/** What passes through Redis. Paths in it are as `Checkout.export` leaves them. */
import { deflateRawSync, inflateRawSync } from "node:zlib";
import * as v from "valibot";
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
  result: (key: string) => `runchecks:result:${key}`,
  table: (name: string) => `runchecks:inputs:${name}`,
} as const;

export const HEARTBEAT_MS = 1000;
export const WORKERS_EXPIRY_MS = 4 * HEARTBEAT_MS;
export const RUN_EXPIRY_MS = 120_000;

export const jobSchema = v.object({
  run: v.pipe(v.string(), v.uuid()),
  index: v.number(),
  /** A packed `Batch`. */
  batch: v.string(),
});
export type QueuedJob = v.InferOutput<typeof jobSchema>;

const words = v.array(v.string());

/** There is no place in it for a command, an environment or a tool's location: those are the worker's own. */
export const batchSchema = v.object({
  checker: v.string(),
  identity: v.string(),
  reuse: v.boolean(),
  files: v.array(
    v.object({
      file: v.string(),
      digest: v.string(),
      directory: v.string(),
      flags: v.optional(words),
      arguments: words,
      passesCompilerFlags: v.boolean(),
      lineLength: v.optional(v.number()),
    }),
  ),
});
export type Batch = v.InferOutput<typeof batchSchema>;

/** The paths that a batch's results depend on, with the digests that the worker saw. */
export type InputTable = readonly (readonly [path: string, digest: string])[];

export interface SharedResult {
  /** A `StoredOutcome` as JSON. */
  readonly outcome: string;
  /** The name of an `InputTable`, and the rows of it that count, as bits in base64. */
  readonly table: string;
  readonly rows: string;
}

export type Reply =
  | { readonly index: number; readonly refusal: string }
  | {
      readonly index: number;
      /** A packed `InputTable`, which its digest names. */
      readonly table: string;
      /** One for each file; null where the checker failed or its result cannot be verified. */
      readonly results: readonly (SharedResult | null)[];
    };

export function pack(json: string): string {
  return deflateRawSync(json, { level: 1 }).toString("base64");
}

export function unpack(packed: string): string {
  return inflateRawSync(Buffer.from(packed, "base64"), { maxOutputLength: LARGEST_MESSAGE }).toString();
}
