/** From the flags that describe a machine to the facts about it. */

import { DOUBLE, QUADRUPLE } from "../language/real.ts";
import { type Architecture, findArchitecture } from "./architectures.ts";
import { adaptToSystem } from "./systems.ts";
import type { ScalarLayout, StandardInteger, Target } from "./target.ts";

export type DataModel = "ilp32" | "lp64" | "x32" | "llp64";

export const SYSTEM_NAMES = [
  "linux",
  "unix",
  "freebsd",
  "netbsd",
  "openbsd",
  "sunos",
  "darwin",
  "cygwin",
  "none",
  "native",
] as const;
export type SystemName = (typeof SYSTEM_NAMES)[number];

export function isSystemName(name: string): name is SystemName {
  return (SYSTEM_NAMES as readonly string[]).includes(name);
}

/** What the command line says; the architecture decides the rest. */
export interface MachineRequest {
  architecture?: string;
  system?: SystemName;
  model?: DataModel | undefined;
  /** The model that was asked for before `--arch`. */
  inheritedModel?: DataModel | undefined;
  bigEndian?: boolean;
  charIsUnsigned?: boolean;
  hasShortWideChar?: boolean;
  sizeIsLong?: boolean;
  hasShortEnums?: boolean;
  packsRecords?: boolean;
  defaultPacking?: number;
  floatAbi?: string;
  codeModel?: string;
  instructionSet?: string;
  picLevel?: number;
  pieLevel?: number;
}

export type SignedInteger = "signed char" | "short" | "int" | "long" | "long long";

/** The types behind the standard's typedefs. Each has an unsigned twin, but for the two kinds of wide character. */
export interface IntegerTypes {
  readonly size: "int" | "long" | "long long";
  readonly pointer: SignedInteger;
  readonly int64: SignedInteger;
  readonly largest: SignedInteger;
  readonly fast8: SignedInteger;
  readonly fast16: SignedInteger;
  readonly fast32: SignedInteger;
  readonly wideChar: StandardInteger;
  readonly wideInt: StandardInteger;
}

/** The macros of the project's compiler, each as it follows `#define`. */
export interface CompilerMacros {
  readonly defined: readonly string[];
  /** Names that the engine would define, and that the compiler does not. */
  readonly lacking: readonly string[];
  /** They take the place of the engine's own for the compiler, the language and the target. Otherwise they add to those. */
  readonly isComplete: boolean;
}

export interface Machine {
  readonly compilerMacros?: CompilerMacros;
  readonly request: Readonly<MachineRequest>;
  readonly architecture: Architecture;
  readonly system: SystemName;
  readonly model: DataModel;
  readonly bigEndian: boolean;
  readonly charIsUnsigned: boolean;
  readonly integers: IntegerTypes;
}

const HOST_SYSTEM: SystemName = isSystemName(process.platform) ? process.platform : "unix";

export function describeMachine(request: MachineRequest): Machine {
  const { architecture, model } = findArchitecture(request.architecture, request.model, request.inheritedModel);
  const system = request.system === undefined || request.system === "native" ? HOST_SYSTEM : request.system;
  const word = model === "lp64" ? "long" : model === "llp64" ? "long long" : "int";
  const int64 = model === "lp64" ? "long" : "long long";
  const fast = architecture.is64Bit && model !== "x32" ? "long" : "int";
  const usual: IntegerTypes = {
    size: word,
    pointer: word,
    int64,
    largest: int64,
    fast8: "signed char",
    fast16: fast,
    fast32: fast,
    wideChar: model === "x32" ? "long" : "int",
    wideInt: "unsigned int",
    ...(model === "lp64" && !architecture.is64Bit ? {} : architecture.integers),
  };
  const integers: IntegerTypes = {
    ...usual,
    ...adaptToSystem(system, model),
    ...(request.sizeIsLong && word === "int" ? { size: "long", pointer: "long" } : {}),
    ...(request.hasShortWideChar ? { wideChar: "unsigned short" } : {}),
  };
  return {
    request,
    architecture,
    system,
    model,
    bigEndian: request.bigEndian ?? architecture.bigEndian ?? false,
    charIsUnsigned: request.charIsUnsigned ?? architecture.charIsUnsigned ?? false,
    integers,
  };
}

/** Equal targets are one object, so that later stages can key their work on it. */
const targets = new Map<string, Target>();

export function targetOf({ architecture, model, bigEndian, charIsUnsigned, integers, request }: Machine): Target {
  const { hasShortEnums = false, packsRecords = false, defaultPacking = 0 } = request;
  const choices = [bigEndian, charIsUnsigned, hasShortEnums, packsRecords, defaultPacking];
  const key = [architecture.name, model, ...choices, integers.size, integers.wideChar].join();
  const known = targets.get(key);
  if (known !== undefined) return known;
  const strictest = model === "lp64" ? 16 : (architecture.strictestAlignment ?? 16);
  const scalar = (bits: number): ScalarLayout => ({ bits, alignment: Math.min(bits / 8, strictest) });
  const target: Target = {
    architecture: architecture.name,
    bigEndian,
    charIsUnsigned,
    int: scalar(32),
    long: scalar(model === "lp64" ? 64 : 32),
    longLong: scalar(64),
    int128: scalar(128),
    pointer: scalar(model === "lp64" || model === "llp64" ? 64 : 32),
    double: scalar(64),
    longDouble:
      architecture.longDouble ??
      (architecture.is64Bit ? { ...scalar(128), format: QUADRUPLE } : { ...scalar(64), format: DOUBLE }),
    wideBitIntAlignment: architecture.name === "arm64" ? 16 : scalar(64).alignment,
    strictestVectorAlignment: architecture.strictestVectorAlignment ?? Infinity,
    underalignsMembers: architecture.name === "i386",
    alignsNamelessBitfields: architecture.name.startsWith("arm"),
    hasShortEnums,
    packsRecords,
    defaultPacking,
    maximumAlignment: architecture.maximumAlignment ?? strictest,
    sizeType: `unsigned ${integers.size}`,
    pointerDifferenceType: integers.size,
    wideCharType: integers.wideChar,
    builtinDeclarations: architecture.builtinDeclarations ?? "",
    builtinNames: architecture.builtinNames,
  };
  targets.set(key, target);
  return target;
}
