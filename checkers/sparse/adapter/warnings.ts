/** Which warnings the gate gives, and which types that leaves off. Documentation/warnings.md has the evidence. */
import type { FindingType, Job, Tree } from "../../checker.ts";
import { CATALOGUE, findingTypes, flagsOf } from "../diagnostics/catalogue.ts";
import type { Options } from "../options/options.ts";
import { isOnByDefault } from "../options/warning-flags.ts";
import { optionsUnder } from "./compilers/options.ts";

/** sparse gives these by default, but in a kernel they are about correct code. */
export const OFF_IN_KERNELS: readonly string[] = [
  "decl-used",
  "flexible-array-array",
  "memcpy-max-count",
  "string-concat",
  "vla-sizeof",
];

/** The package's config turns it off. */
const LEFT_TO_CHECKPATCH = "newline-eof";

/** Without these flags the engine does not look for some findings of these types, so it cannot say that there are none. */
const WIDENED_BY: Readonly<Record<string, readonly string[]>> = {
  "address-space": ["ADDRESS_SPACE", "ARG_AS_COMP", "CAST_FROM_AS"],
  bitwise: ["BITWISE", "BOOL_CAST_RESTRICTED", "PTR_INHERIT"],
  context: ["CONTEXT"],
  "flexible-array-nested": ["FLEXIBLE_ARRAY"],
  "flexible-array-union": ["FLEXIBLE_ARRAY"],
  "override-init-all": ["OVERRIDE_INIT"],
  typesign: ["TYPESIGN"],
};

/** The engine knows for each file whether the lack of these flags has withheld a finding. The C program does not say. */
const WITHHELD_WITHOUT: Readonly<Record<string, readonly string[]>> = {
  "cast-from-as": ["CAST_FROM_AS"],
  "universal-initializer": ["DESIGNATED_INIT", "INITIALIZER_BRACES", "NON_POINTER_NULL"],
};

/** The names that the package's `typedef`s give to the messages of a type besides its own. */
const ALSO_CALLED: Readonly<Record<string, string>> = { BITWISE_POINTER: "BITWISE" };

/** The only type that takes `-v` rather than a `-W` flag. */
const VERBOSE_TYPE = "CAST_DROPS_BITS";

const KINDS_BY_TYPE = [...new Set(CATALOGUE.map(({ type }) => type))].map(
  (type) => [type, CATALOGUE.filter((kind) => kind.type === type)] as const,
);

/** The defaults come first and the checker's own arguments last, to have the last word. */
export function flagsOfJob({ unit, tree, arguments: own, passesCompilerFlags }: Job): string[] {
  const given = [...(passesCompilerFlags ? (unit.flags ?? []) : []), ...own];
  // A flag that is turned off by name would stay off under -Wsparse-all.
  const isAskedFor = (flag: string): boolean =>
    given.some((word) => word === "-Wsparse-all" || word.startsWith(`-f${flag}=`));
  const off = tree.kernel === undefined ? [] : OFF_IN_KERNELS.filter((flag) => !isAskedFor(flag));
  // An error that a config or a baseline accepts must not hide the warnings after it.
  const defaults = ["-Wcontext=precise", "-fwarn-after-errors", ...off.map((flag) => `-Wno-${flag}`)];
  return [...defaults, ...given];
}

/** Throws `UsageError`. */
export function optionsOf(job: Job): Options {
  const options = optionsUnder(job.compiler, flagsOfJob(job));
  // A stray -E would make every file look clean.
  return { ...options, preprocessOnly: false, emit: undefined, dumps: new Set() };
}

/**
 * For `Outcome.typesOff`. A type that is only partly off is listed where the file may have such a finding, or else a
 * stale suppression of a common type would never be noticed. `withheld` is absent where that is not known.
 */
export function typesOff({ warnings, verbosity }: Options, withheld?: readonly string[]): string[] {
  const isOff = ({ flag }: { readonly flag: string | undefined }): boolean => flag !== undefined && !warnings.has(flag);
  const lacking = (table: typeof WIDENED_BY): string[] =>
    Object.entries(table).flatMap(([flag, types]) => (warnings.has(flag) ? [] : types));
  const types = [
    ...KINDS_BY_TYPE.flatMap(([type, kinds]) => (kinds.every(isOff) ? type : [])),
    ...lacking(WIDENED_BY),
    ...(verbosity === 0 ? [VERBOSE_TYPE] : []),
  ];
  const partly = withheld ?? [...CATALOGUE.filter(isOff).map(({ type }) => type), ...lacking(WITHHELD_WITHOUT)];
  return [...new Set([...types, ...partly.flatMap((type) => [type, ALSO_CALLED[type] ?? type])])].sort();
}

/** With the flags that each depends on, and which of those are off by default in this tree. */
export function describeTypes({ kernel }: Tree): FindingType[] {
  const isOff = (flag: string): boolean =>
    !isOnByDefault(flag) || flag === LEFT_TO_CHECKPATCH || (kernel !== undefined && OFF_IN_KERNELS.includes(flag));
  return findingTypes().map((type) => {
    const kinds = CATALOGUE.filter((kind) => kind.type === type.name);
    const further = Object.entries({ ...WIDENED_BY, ...WITHHELD_WITHOUT }).filter(([, types]) =>
      types.includes(type.name),
    );
    const flags = [...new Set([...flagsOf(type.name), ...further.map(([flag]) => flag)])];
    const spelt = (some: readonly string[]): string => some.map((flag) => `-W${flag}`).join(" ");
    const on = spelt(flags.filter((flag) => !isOff(flag)));
    const off = type.name === VERBOSE_TYPE ? "-v" : spelt(flags.filter(isOff));
    const isAllOff = type.name === VERBOSE_TYPE || kinds.every(({ flag }) => flag !== undefined && isOff(flag));
    const state = isAllOff ? "off by default" : "partly off by default";
    const remarks = [on, off && `${state}; on with ${off}`].filter(Boolean);
    const advice = `It is ${state}. To turn it on, put "addflags ${off}" under "checker sparse" in runchecks.cfg.`;
    return {
      ...type,
      summary: remarks.length > 0 ? `${type.summary} [${remarks.join("; ")}]` : type.summary,
      explanation: off === "" ? type.explanation : `${type.explanation} ${advice}`,
    };
  });
}
