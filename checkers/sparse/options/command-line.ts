/** From the words of a command line to `Options`. flags.ts has the meaning of each word. */
import { describeMachine, targetOf } from "../targets/machine.ts";
import { JOINED_FLAGS, PLAIN_FLAGS, SEPARATE_FLAGS } from "./flags.ts";
import { standardFolders } from "./host-headers.ts";
import { type Options, UsageError } from "./options.ts";
import { Settings } from "./settings.ts";
import { enabledWarnings } from "./warning-flags.ts";

type CommandSettings = Pick<
  Settings,
  "files" | "outputFile" | "request" | "mostErrors" | "mostWarnings" | "diagnosticPrefix" | "reportsMemory" | "reuses"
>;

export interface CommandLine extends Readonly<CommandSettings> {
  readonly options: Options;
  /** Those of `files` that may be the value of an unknown flag instead. */
  readonly doubtfulFiles: ReadonlySet<string>;
}

const LINKER_INPUT = /\.(?:o|a|lo|so(?:\.\d+)*)$/;
/** Code is compiled in GCC's default language, and without the objections of sparse to parts of it. */
const COMPILER_DEFAULTS = ["-std=gnu17", "-Wno-vla", "-Wno-implicit-int", "-Wno-one-bit-signed-bitfield"];
const SOURCE = /\.[chi]$|^-$/;

/**
 * Reads sparse's arguments, among which a compiler's may stand. They follow GCC's grammar, which no general parser of
 * options has. Throws `UsageError`.
 */
export function parseCommandLine(words: readonly string[]): CommandLine {
  const settings = new Settings();
  if (words.includes("--emit=llvm")) for (const flag of COMPILER_DEFAULTS) applyFlag(settings, flag);
  let followsUnknownFlag = false;
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    const separate = SEPARATE_FLAGS.get(word);
    if (word === "-" || !word.startsWith("-")) {
      if (word !== "" && !LINKER_INPUT.test(word)) settings.files.push(word);
      if (followsUnknownFlag && !SOURCE.test(word)) settings.doubtfulFiles.add(word);
      followsUnknownFlag = false;
    } else if (separate !== undefined) {
      if (++index === words.length) throw new UsageError(`missing argument for option '${word}'`);
      separate(settings, words[index], word);
      followsUnknownFlag = false;
    } else {
      followsUnknownFlag = !applyFlag(settings, word);
    }
  }
  return { ...settings, options: optionsOf(settings, words) };
}

/** Returns whether the flag is known. */
function applyFlag(settings: Settings, word: string): boolean {
  const plain = PLAIN_FLAGS.get(word);
  if (plain !== undefined) {
    plain(settings, "", word);
    return true;
  }
  const joined = JOINED_FLAGS.find((entry) => word.startsWith(entry[0]));
  joined?.[1](settings, word.slice(joined[0].length), word);
  return joined !== undefined;
}

function optionsOf(settings: Settings, words: readonly string[]): Options {
  const compiles = settings.emit === "llvm";
  const machine = describeMachine(settings.machine);
  const warnings = enabledWarnings(settings.warningChoices, settings.standard < 1999 && !settings.gnuExtensions);
  return {
    machine,
    target: targetOf(machine),
    warnings,
    warningsAreErrors: settings.warningChoices.get("sparse-error") === true,
    pedantic: warnings.has("pedantic"),
    preciseContext: settings.preciseContext && !compiles,
    needsWholeGraph: compiles || settings.preciseContext || settings.dumps.has("graph"),
    lockRules: settings.lockRules,
    flowRules: settings.flowRules,
    memcpyMaxCount: settings.memcpyMaxCount,
    standard: settings.standard,
    gnuExtensions: settings.gnuExtensions,
    isHosted: settings.isHosted,
    optimization: settings.optimization,
    bitfieldsAreUnsigned: settings.bitfieldsAreUnsigned,
    macroChanges: settings.macroChanges,
    forcedIncludes: settings.forcedIncludes,
    includePaths: {
      searchesHome: settings.searchesHome,
      quoted: settings.quotedFolders,
      angled: settings.angledFolders,
      system: settings.systemFolders,
      standard: settings.searchesStandardFolders ? standardFolders(settings) : [],
      after: settings.afterFolders,
    },
    tabStop: settings.tabStop,
    preprocessOnly: settings.preprocessOnly,
    macroDump: settings.macroDump,
    macroBacktrace: settings.macroBacktrace,
    warnsAfterErrors: settings.warnsAfterErrors,
    verbosity: settings.verbosity,
    dumps: settings.dumps,
    emit: settings.emit,
    compilerFlags: compiles ? words.filter((word) => /^-[fm]|^-w$/.test(word)) : [],
    passFlags: settings.passFlags,
  };
}
