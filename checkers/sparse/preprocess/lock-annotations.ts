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

const attribute = (words: string, locks = "__VA_ARGS__"): string =>
  `__attribute__((__lock_annotation__(${words}, ${locks})))`;
const statement = (words: string, lock = "lock"): string => `__context__ ${words} (${lock})`;
const takenIf = (words: string): string => `(lock, is_taken) ((is_taken) ? ({ ${statement(words)}; 1; }) : 0)`;
const assumed = `(lock) do { (void)(lock); ${statement('"assumes"')}; } while (0)`;
const returned = (words: string): string =>
  `(call, lock) ({ __auto_type __ret = call; ${statement(`${words} "result"`)}; __ret; })`;

/** For each name, the rest of its `#define`. checks/locks/annotations.ts gives the words their meaning. */
const DEFINITIONS: Readonly<Record<string, string>> = {
  __reentrant_ctx_lock: " __attribute__((__reentrant_capability__))",
  __acquires_ctx_lock: `(...) ${attribute('"acquires"')}`,
  __acquires_shared_ctx_lock: `(...) ${attribute('"acquires" "shared"')}`,
  __try_acquires_ctx_lock: `(success, lock) ${attribute('"tries" #success', "lock")}`,
  __try_acquires_shared_ctx_lock: `(success, lock) ${attribute('"tries" "shared" #success', "lock")}`,
  __releases_ctx_lock: `(...) ${attribute('"releases"')}`,
  __releases_shared_ctx_lock: `(...) ${attribute('"releases" "shared"')}`,
  __requires_ctx_lock: `(...) ${attribute('"requires"')}`,
  __requires_shared_ctx_lock: `(...) ${attribute('"requires" "shared"')}`,
  __excludes_ctx_lock: `(...) ${attribute('"excludes"')}`,
  __assumes_ctx_lock: `(...) ${attribute('"assumes"')}`,
  __assumes_shared_ctx_lock: `(...) ${attribute('"assumes"')}`,
  __no_context_analysis: ` ${attribute('"unchecked"', "")}`,
  __acquires_ret: ` ${attribute('"unchecked" "result"', "")}`,
  __acquires_shared_ret: ` ${attribute('"unchecked" "result"', "")}`,
  __acquire_ctx_lock: `(lock) ${statement('"acquires"')}`,
  __acquire_shared_ctx_lock: `(lock) ${statement('"acquires" "shared"')}`,
  __release_ctx_lock: `(lock) ${statement('"releases"')}`,
  __release_shared_ctx_lock: `(lock) ${statement('"releases" "shared"')}`,
  __try_acquire_ctx_lock: takenIf('"acquires"'),
  __try_acquire_shared_ctx_lock: takenIf('"acquires" "shared"'),
  __assume_ctx_lock: assumed,
  __assume_shared_ctx_lock: assumed,
  __acquire_ret: returned('"acquires"'),
  __acquire_shared_ret: returned('"acquires" "shared"'),
  disable_context_analysis: `() ${statement('"unchecked"', "")}`,
  enable_context_analysis: `() ${statement('"checked"', "")}`,
};

/** The name under which the prelude defines each replacement. */
export const REPLACEMENT_NAMES: ReadonlyMap<string, string> = new Map(
  Object.keys(DEFINITIONS).map((name) => [name, `__runchecks_${name}`]),
);

export function lockAnnotationMacros({ preciseContext, warnings, preprocessOnly, emit }: Options): string[] {
  if (!preciseContext || !warnings.has("context") || preprocessOnly || emit !== undefined) return [];
  return Object.entries(DEFINITIONS).map(([name, definition]) => REPLACEMENT_NAMES.get(name) + definition);
}
