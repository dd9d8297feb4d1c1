/**
 * Linux's lock annotations are meant for clang, and compiler-context-analysis.h defines them as nothing for a checker.
 * Where locks are followed, a `#define` of one of these names takes the definition given here in place of its own:
 *
 *     #define __acquires_ctx_lock(...)
 *     void enter(struct ring *r) __acquires_ctx_lock(&r->lock);
 *     // is read as: void enter(struct ring *r) __attribute__((__lock_annotation__("acquires", &r->lock)));
 *
 * A tree that does not define the names is left as it is. parse/lock-annotations.ts reads what they expand to.
 */
import type { Options } from "../options/options.ts";

const DEFINITIONS: Readonly<Record<string, string>> = {
  __reentrant_ctx_lock: " __attribute__((__reentrant_capability__))",
};

/** The name under which the prelude defines each replacement. */
export const REPLACEMENT_NAMES: ReadonlyMap<string, string> = new Map(
  Object.keys(DEFINITIONS).map((name) => [name, `__runchecks_${name}`]),
);

export function lockAnnotationMacros({ preciseContext, warnings, preprocessOnly, emit }: Options): string[] {
  if (!preciseContext || !warnings.has("context") || preprocessOnly || emit !== undefined) return [];
  return Object.entries(DEFINITIONS).map(([name, definition]) => REPLACEMENT_NAMES.get(name) + definition);
}
