import type { DataModel, IntegerTypes, SystemName } from "./machine.ts";

/** Where an operating system's headers differ from the usual choice of types. */
export function adaptToSystem(system: SystemName, model: DataModel): Partial<IntegerTypes> {
  const isWide = model === "lp64";
  switch (system) {
    case "cygwin":
      return { wideChar: "unsigned short" };
    case "darwin":
      return isWide ? { wideInt: "int", int64: "long long", fast16: "short", fast32: "int" } : {};
    case "freebsd":
      return { wideInt: "int", fast16: isWide ? "short" : "int", fast32: "int" };
    case "netbsd":
      return { wideInt: "int", fast8: "int", fast16: "int", fast32: "int" };
    case "openbsd":
      return {
        size: "long",
        pointer: "long",
        wideChar: "int",
        wideInt: "int",
        int64: "long long",
        largest: "long long",
        fast16: "short",
        fast32: "int",
      };
    default:
      return {};
  }
}

const CALLING_CONVENTIONS = ["cdecl", "fastcall", "stdcall", "thiscall"];

const SYSTEM_MACROS: Partial<Record<SystemName, readonly string[]>> = {
  linux: ["__linux__ 1", "__linux 1"],
  freebsd: ["__FreeBSD__ 1"],
  netbsd: ["__NetBSD__ 1"],
  openbsd: ["__OpenBSD__ 1"],
  sunos: ["__sun__ 1", "__sun 1", "__svr4__ 1"],
  darwin: ["__APPLE__ 1", "__APPLE_CC__ 1", "__MACH__ 1"],
  cygwin: [
    "__CYGWIN__ 1",
    "__declspec(x) __attribute__((x))",
    ...CALLING_CONVENTIONS.flatMap((name) =>
      [`__${name}`, `_${name}`].map((macro) => `${macro} __attribute__((__${name}__))`),
    ),
  ],
};

/** Names without underscores belong to the user, unless GNU extensions are on. */
export function systemMacros(system: SystemName, model: DataModel, gnuExtensions: boolean): string[] {
  const macros = [...(SYSTEM_MACROS[system] ?? [])];
  if (system !== "none" && system !== "darwin")
    macros.push("__unix__ 1", "__unix 1", ...(gnuExtensions ? ["unix 1"] : []));
  if (system === "sunos" && gnuExtensions) macros.push("sun 1");
  if (system === "cygwin" && model === "ilp32") macros.push("__CYGWIN32__ 1");
  return macros;
}
