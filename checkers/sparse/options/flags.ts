/** What each flag means. Any other is a compiler's, and is ignored. */

import { isSystemName, type MachineRequest, SYSTEM_NAMES } from "../targets/machine.ts";
import { addFlowRule } from "./flow-rules.ts";
import { parseLockRule } from "./lock-rules.ts";
import { PASS_NAMES, UsageError } from "./options.ts";
import type { Settings } from "./settings.ts";

type Action = (settings: Settings, value: string, word: string) => void;

const set =
  (values: Partial<Settings>): Action =>
  (settings) =>
    Object.assign(settings, values);

const machine =
  (values: MachineRequest): Action =>
  (settings) =>
    Object.assign(settings.machine, values);

const store =
  (field: "outputFile" | "sysroot" | "multiarch" | "compilerBase" | "includePrefix" | "diagnosticPrefix"): Action =>
  (settings, value) =>
    Object.assign(settings, { [field]: value });

const ignore: Action = () => {};

/** Flags that are a whole word. */
export const PLAIN_FLAGS: ReadonlyMap<string, Action> = new Map([
  ["--help", set({ request: "help" })],
  ["--version", set({ request: "version" })],
  ["-dumpversion", set({ request: "compiler-version" })],
  ["--no-cache", set({ reuses: false })],
  ["-E", set({ preprocessOnly: true })],
  ["-dM", set({ macroDump: "only" })],
  ["-dD", set({ macroDump: "also" })],
  ["-v", (settings) => settings.verbosity++],
  ["-ansi", set({ standard: 1989, gnuExtensions: false })],
  ["-pedantic", (settings) => settings.warningChoices.set("pedantic", true)],
  ["--pedantic", (settings) => settings.warningChoices.set("pedantic", true)],
  ["-nostdinc", set({ searchesStandardFolders: false })],
  ["-fhosted", set({ isHosted: true })],
  ["-ffreestanding", set({ isHosted: false })],
  ["-fdiagnostic-prefix", set({ diagnosticPrefix: "sparse" })],
  ["-fmem-report", set({ reportsMemory: true })],
  ...switches("warn-after-errors", "", (on) => set({ warnsAfterErrors: on })),
  ...switches("macro-backtrace", "", (on) => set({ macroBacktrace: on })),
  ...switches("unsigned-bitfields", "signed-bitfields", (on) => set({ bitfieldsAreUnsigned: on })),
  ...switches("unsigned-char", "signed-char", (on) => machine({ charIsUnsigned: on })),
  ...switches("short-wchar", "", (on) => machine({ hasShortWideChar: on })),
  ...switches("short-enums", "", (on) => machine({ hasShortEnums: on })),
  ...switches("pack-struct", "", (on) => machine({ packsRecords: on })),
  ...switches("pic", "", (on) => machine({ picLevel: on ? 1 : 0, pieLevel: 0 })),
  ...switches("PIC", "", (on) => machine({ picLevel: on ? 2 : 0, pieLevel: 0 })),
  ...switches("pie", "", (on) => machine(on ? { picLevel: 1, pieLevel: 1 } : { pieLevel: 0 })),
  ...switches("PIE", "", (on) => machine(on ? { picLevel: 2, pieLevel: 2 } : { pieLevel: 0 })),
  ["-m16", realMode],
  ["-m31", machine({ model: "ilp32" })],
  ["-m32", machine({ model: "ilp32" })],
  ["-m64", machine({ model: "lp64" })],
  ["-mx32", machine({ model: "x32" })],
  ["-msize-llp64", machine({ model: "llp64" })],
  ["-msize-long", machine({ sizeIsLong: true })],
  ["-mbig-endian", machine({ bigEndian: true })],
  ["-mlittle-endian", machine({ bigEndian: false })],
  ["-mhard-float", machine({ floatAbi: "hard" })],
  ["-msoft-float", machine({ floatAbi: "soft" })],
]);

/** Flags whose value is the next word. */
export const SEPARATE_FLAGS: ReadonlyMap<string, Action> = new Map([
  ["-D", define],
  ["-U", (settings, name) => settings.macroChanges.push({ name, body: undefined })],
  ["-I", addFolder],
  ["-o", store("outputFile")],
  ["-include", (settings, name) => settings.forcedIncludes.push(name)],
  ["-imacros", (settings, name) => settings.forcedIncludes.push(name)],
  ["-iquote", (settings, folder) => settings.quotedFolders.push(folder)],
  ["-isystem", (settings, folder) => settings.systemFolders.push(folder)],
  ["-idirafter", (settings, folder) => settings.afterFolders.push(folder)],
  ["-iprefix", store("includePrefix")],
  ["-iwithprefixbefore", (settings, folder) => settings.angledFolders.push(settings.includePrefix + folder)],
  ["-iwithprefix", (settings, folder) => settings.afterFolders.push(settings.includePrefix + folder)],
  ["-isysroot", store("sysroot")],
  ["--sysroot", store("sysroot")],
  ["-gcc-base-dir", store("compilerBase")],
  ["-multiarch-dir", store("multiarch")],
  ...`-x -MF -MT -MQ -MJ -G -L -l -B -T -u -z -A --param -aux-info -dumpbase -dumpbase-ext -dumpdir -imultilib -imultiarch
    -specs -wrapper -arch -target -meabi -mllvm -Xclang -Xassembler -Xlinker -Xpreprocessor -Xanalyzer -include-pch`
    .split(/\s+/)
    .map((flag): [string, Action] => [flag, ignore]),
]);

/** Flags whose value is the rest of the word. The first that fits counts. */
export const JOINED_FLAGS: readonly (readonly [string, Action])[] = [
  ["-Wcontext=", contextMode],
  ["-Wno-", (settings, flag) => settings.warningChoices.set(flag, false)],
  ["-W", (settings, flag) => settings.warningChoices.set(flag, true)],
  ["--sysroot=", store("sysroot")],
  ...["-D", "-U", "-I", "-iquote", "-isystem", "-idirafter", "-include", "-imacros"].map((flag): [string, Action] => [
    flag,
    SEPARATE_FLAGS.get(flag) as Action,
  ]),
  ["-O", (settings, level) => Object.assign(settings, { optimization: level })],
  ["-std=", standard],
  ["--std=", standard],
  ["--arch=", architecture],
  ["--os=", system],
  ["--emit=", emit],
  ["-march=", (settings, name) => Object.assign(settings.machine, { instructionSet: name })],
  ["-mcmodel=", (settings, name) => Object.assign(settings.machine, { codeModel: name })],
  ["-mfloat-abi=", (settings, name) => Object.assign(settings.machine, { floatAbi: name })],
  ["-fdiagnostic-prefix=", store("diagnosticPrefix")],
  ["-fmax-errors=", (settings, value, word) => Object.assign(settings, { mostErrors: count(value, word) })],
  ["-fmax-warnings=", (settings, value, word) => Object.assign(settings, { mostWarnings: count(value, word) })],
  [
    "-fmemcpy-max-count=",
    (settings, value, word) => Object.assign(settings, { memcpyMaxCount: count(value, word) || Infinity }),
  ],
  ["-flock=", describing(lockRule)],
  ["-fflow=", describing(({ flowRules }, words) => addFlowRule(flowRules, words))],
  ["-fpack-struct=", packing],
  ["-ftabstop=", tabStop],
  ...["-fdump-ir", "-flinearize", "-fmem2reg", "-foptim", "-fno-mem2reg", "-fno-optim"].map(
    (flag): [string, Action] => [flag, passFlag],
  ),
  ["-vno-", (settings, dump) => settings.dumps.delete(dump)],
  ["-v", (settings, dump) => settings.dumps.add(dump)],
];

/** `-fNAME` and `-fno-NAME`, and the same for its opposite if it has one. */
function switches(name: string, opposite: string, action: (on: boolean) => Action): [string, Action][] {
  const pair = (flag: string, on: boolean): [string, Action][] => [
    [`-f${flag}`, action(on)],
    [`-fno-${flag}`, action(!on)],
  ];
  return opposite === "" ? pair(name, true) : [...pair(name, true), ...pair(opposite, false)];
}

function define(settings: Settings, text: string): void {
  const equals = text.indexOf("=");
  settings.macroChanges.push(
    equals < 0 ? { name: text, body: "1" } : { name: text.slice(0, equals), body: text.slice(equals + 1) },
  );
}

function addFolder(settings: Settings, folder: string): void {
  if (folder !== "-") {
    settings.angledFolders.push(folder);
    return;
  }
  settings.searchesHome = false;
  settings.quotedFolders.push(...settings.angledFolders.splice(0));
}

/** A mode does not undo `-Wno-context`, since the driver always passes one. */
function contextMode(settings: Settings, mode: string, word: string): void {
  if (mode !== "precise" && mode !== "sparse") throw wrongArgument(word, "precise or sparse");
  settings.preciseContext = mode === "precise";
}

function lockRule({ lockRules }: Settings, words: readonly string[]): void {
  for (const [name, rule] of parseLockRule(words)) lockRules.set(name, rule);
}

/** For a flag that describes functions in the words of a directive. */
function describing(add: typeof lockRule): (settings: Settings, words: string, word: string) => void {
  return (settings, words, word) => {
    try {
      add(settings, words.split(","));
    } catch (error) {
      throw error instanceof UsageError ? new UsageError(`${word}: ${error.message}`) : error;
    }
  };
}

const STANDARDS: readonly (readonly [number, RegExp])[] = [
  [1989, /^(?:(?:c|gnu)(?:89|90)|iso9899:1990)$/],
  [1994, /^iso9899:199409$/],
  [1999, /^(?:(?:c|gnu)9[9x]|iso9899:199[9x])$/],
  [2011, /^(?:(?:c|gnu)1[1x]|iso9899:2011)$/],
  [2017, /^(?:c|gnu|iso9899:20)1[78]$/],
  [2023, /^(?:(?:c|gnu)2[3xy]|iso9899:202[34])$/],
];

function standard(settings: Settings, name: string): void {
  const found = STANDARDS.find(([, pattern]) => pattern.test(name));
  if (found === undefined) throw new UsageError(`Unsupported C dialect '${name}'`);
  settings.standard = found[0];
  settings.gnuExtensions = name.startsWith("gnu");
}

/** A name that implies a word size overrides the `-m32` or `-m64` before it, but not one after it. */
function architecture(settings: Settings, name: string): void {
  Object.assign(settings.machine, { architecture: name, inheritedModel: settings.machine.model, model: undefined });
}

function system(settings: Settings, name: string, word: string): void {
  if (!isSystemName(name)) throw wrongArgument(word, SYSTEM_NAMES.join(", "));
  settings.machine.system = name;
}

function emit(settings: Settings, format: string, word: string): void {
  if (format !== "ir" && format !== "xml" && format !== "llvm") throw wrongArgument(word, "ir, xml or llvm");
  settings.emit = format;
}

/** For its real-mode code, Linux gives a checker the `-D__x86_64__` of the rest of the kernel, which no compiler gets. */
function realMode(settings: Settings): void {
  settings.machine.model = "ilp32";
  settings.macroChanges.push({ name: "__x86_64__", body: undefined });
}

function packing(settings: Settings, value: string, word: string): void {
  if (!/^(?:[1248]|16)$/.test(value)) throw wrongArgument(word, "1, 2, 4, 8 or 16");
  settings.machine.defaultPacking = Number(value);
}

function tabStop(settings: Settings, value: string): void {
  const width = Number(value);
  if (Number.isInteger(width) && width >= 1 && width <= 100) settings.tabStop = width;
}

function passFlag(settings: Settings, rest: string, word: string): void {
  const dumped = word.startsWith("-fdump-ir=") ? rest.slice("=".length).split(",") : [];
  if (!dumped.every((name) => PASS_NAMES.some((pass) => pass === name))) {
    throw wrongArgument(word, `some of ${PASS_NAMES.join(", ")}`);
  }
  if (/^(?:$|=|-(?:en|dis)able$)/.test(rest)) settings.passFlags.push(word);
}

function count(value: string, word: string): number {
  if (value === "unlimited") return Infinity;
  if (!/^(?:\d+|0x[\da-f]+)$/i.test(value)) throw wrongArgument(word, "a number or 'unlimited'");
  return Number(value);
}

function wrongArgument(word: string, expected: string): UsageError {
  return new UsageError(`wrong argument to '${word}': expected ${expected}`);
}
