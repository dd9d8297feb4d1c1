import type { MachineRequest } from "../targets/machine.ts";
import type { FlowRule } from "./flow-rules.ts";
import type { LockRule } from "./lock-rules.ts";
import type { MacroChange } from "./options.ts";

/** What the words of a command line have said so far. */
export class Settings {
  readonly files: string[] = [];
  readonly doubtfulFiles = new Set<string>();
  outputFile: string | undefined = undefined;
  request: "help" | "version" | "compiler-version" | undefined = undefined;
  mostErrors = 100;
  mostWarnings = 100;
  diagnosticPrefix = "";
  reportsMemory = false;
  reuses = true;

  readonly warningChoices = new Map<string, boolean>();
  preciseContext = false;
  readonly lockRules = new Map<string, LockRule>();
  readonly flowRules = new Map<string, FlowRule>();
  memcpyMaxCount = 100_000;
  standard = 1989;
  gnuExtensions = true;
  isHosted = true;
  optimization = "0";
  bitfieldsAreUnsigned = false;
  readonly machine: MachineRequest = {};

  readonly macroChanges: MacroChange[] = [];
  readonly forcedIncludes: string[] = [];
  searchesHome = true;
  readonly quotedFolders: string[] = [];
  readonly angledFolders: string[] = [];
  readonly systemFolders: string[] = [];
  readonly afterFolders: string[] = [];
  includePrefix = "";
  searchesStandardFolders = true;
  sysroot = "";
  multiarch: string | undefined = undefined;
  compilerBase: string | undefined = undefined;

  tabStop = 8;
  preprocessOnly = false;
  macroDump: "only" | "also" | undefined = undefined;
  macroBacktrace = false;
  warnsAfterErrors = false;
  verbosity = 0;
  readonly dumps = new Set<string>();
  emit: "ir" | "xml" | "llvm" | undefined = undefined;
  readonly passFlags: string[] = [];
}
