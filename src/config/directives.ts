/** What each directive means. `runchecks.cfg` and `runchecks.yaml` are both read into these. */
import { dirname } from "node:path";
import { addFlowRule } from "../../checkers/sparse/options/flow-rules.ts";
import { parseLockRule } from "../../checkers/sparse/options/lock-rules.ts";
import { suggestion } from "../base/suggest.ts";
import { excludeMatcher, fileMatcher, includeMatcher } from "./file-matcher.ts";
import { compilePatterns } from "./patterns.ts";
import { type CheckerRules, ConfigError, noRules, type Origin, type Rules, rulesOfChecker } from "./rules.ts";

export interface Directive {
  readonly name: string;
  readonly words: readonly string[];
  readonly origin: Origin;
}

interface ConfigSoFar {
  readonly rules: Rules;
  /** The checker that the last `checker` line named. */
  current: CheckerRules | undefined;
}

interface Meaning {
  readonly usage: string;
  readonly describe: string;
  readonly leastWords: number;
  readonly mostWords?: number;
  readonly apply: (directive: Directive, reading: ConfigSoFar) => void;
}

function currentChecker({ name, origin }: Directive, reading: ConfigSoFar): CheckerRules {
  if (reading.current === undefined) throw new ConfigError(origin, `'${name}' needs a 'checker NAME' line before it`);
  return reading.current;
}

function splitCommas(words: readonly string[]): string[] {
  return words.flatMap((word) => word.split(",")).filter(Boolean);
}

/** Takes `NO_DEREF`, `no-deref` and, as a finding shows it, `SPARSE:NO_DEREF`. */
function typeName(word: string, checker: CheckerRules, origin: Origin): string {
  const prefix = `${checker.name}:`;
  const bare = word.toLowerCase().startsWith(prefix) ? word.slice(prefix.length) : word;
  if (!/^[\w.+-]+$/.test(bare)) throw new ConfigError(origin, `'${word}' cannot be a type of ${checker.name}`);
  return bare.toUpperCase();
}

function checker({ words: [word, ...command], origin }: Directive, reading: ConfigSoFar): void {
  const name = word.toLowerCase();
  if (!/^\w[\w.+-]*$/.test(name) || name === "all") throw new ConfigError(origin, `'${word}' cannot name a checker`);
  reading.current = rulesOfChecker(reading.rules, name);
  reading.current.origin ??= origin;
  if (command.length > 0) reading.current.command = { value: command, origin };
}

function run({ words, origin }: Directive, { rules }: ConfigSoFar): void {
  const names = splitCommas(words).map((name) => name.toLowerCase());
  rules.run = { value: [...(rules.run?.value ?? []), ...names], origin };
}

function choosingFiles(list: "include" | "exclude", matcher: typeof fileMatcher): Meaning["apply"] {
  return ({ words, origin }, { rules }) => {
    for (const files of words)
      rules[list].push({ files, covers: matcher(dirname(origin.file), files, origin), origin });
  };
}

function addflags(directive: Directive, reading: ConfigSoFar): void {
  currentChecker(directive, reading).addflags.push({ value: directive.words, origin: directive.origin });
}

function cflags(directive: Directive, reading: ConfigSoFar): void {
  currentChecker(directive, reading).cflags = { value: true, origin: directive.origin };
}

function typedef(directive: Directive, reading: ConfigSoFar): void {
  const { words, origin } = directive;
  const [name, source] = words;
  const rules = currentChecker(directive, reading);
  rules.typedefs.push({
    type: typeName(name, rules, origin),
    source,
    patterns: compilePatterns(source, origin),
    origin,
  });
}

function except(directive: Directive, reading: ConfigSoFar): void {
  const { words, origin } = directive;
  const rules = currentChecker(directive, reading);
  const type = typeName(words[0], rules, origin);
  for (const files of words.slice(1)) {
    const covers = fileMatcher(dirname(origin.file), files, origin);
    rules.suppressions.push({ checker: rules.name, type, files, covers, origin, hits: 0 });
  }
}

function pervasive(directive: Directive, reading: ConfigSoFar): void {
  const { words, origin } = directive;
  const rules = currentChecker(directive, reading);
  for (const word of splitCommas(words)) {
    const type = typeName(word, rules, origin);
    rules.suppressions.push({ checker: rules.name, type, files: undefined, covers: () => true, origin, hits: 0 });
  }
}

function lineLength({ words: [word], origin }: Directive, reading: ConfigSoFar): void {
  const rules = reading.current ?? rulesOfChecker(reading.rules, "checkpatch");
  if (rules.name !== "checkpatch") throw new ConfigError(origin, `'line_len' is for checkpatch, not ${rules.name}`);
  if (!/^[1-9]\d{0,8}$/.test(word)) throw new ConfigError(origin, `'line_len' takes a number above 0, not '${word}'`);
  rules.lineLength = { value: Number(word), origin };
}

function findingsStatus(directive: Directive, reading: ConfigSoFar): void {
  const { origin } = directive;
  const words = splitCommas(directive.words);
  const bad = words.find((word) => !/^\d{1,3}$/.test(word));
  if (bad !== undefined) throw new ConfigError(origin, `'findings_status' takes exit statuses, not '${bad}'`);
  currentChecker(directive, reading).findingsStatuses = { value: words.map(Number), origin };
}

/** For a directive that describes functions to one checker. `validate` throws where the words are wrong. */
function describing(owner: string, list: "locks" | "flows", validate: (words: string[]) => unknown): Meaning["apply"] {
  return ({ name, words: given, origin }, reading) => {
    const rules = reading.current ?? rulesOfChecker(reading.rules, owner);
    if (rules.name !== owner) throw new ConfigError(origin, `'${name}' is for ${owner}, not ${rules.name}`);
    const words = splitCommas(given);
    try {
      validate(words);
    } catch (error) {
      throw new ConfigError(origin, (error as Error).message);
    }
    rules[list].push({ value: words, origin });
  };
}

// biome-ignore format: a table
const MEANINGS = new Map<string, Meaning>([
  ["checker", { usage: "checker NAME [COMMAND...]", describe: "The lines that follow are about this checker; a command defines or replaces it", leastWords: 1, apply: checker }],
  ["run", { usage: "run CHECKER...", describe: "The checkers to run, or all", leastWords: 1, apply: run }],
  ["include", { usage: "include GLOB...", describe: "Also check these files, such as *.h, with the checkers that need no compile command", leastWords: 1, apply: choosingFiles("include", includeMatcher) }],
  ["exclude", { usage: "exclude GLOB...", describe: "Do not check these files or folders, such as vendored or generated code", leastWords: 1, apply: choosingFiles("exclude", excludeMatcher) }],
  ["addflags", { usage: "addflags FLAG...", describe: "Pass these arguments to the checker", leastWords: 1, apply: addflags }],
  ["cflags", { usage: "cflags", describe: "Pass the compiler's flags to the checker", leastWords: 0, mostWords: 0, apply: cflags }],
  ["findings_status", { usage: "findings_status STATUS...", describe: "The checker's program exits with these statuses when it has findings", leastWords: 1, apply: findingsStatus }],
  ["typedef", { usage: "typedef TYPE PATTERN", describe: "Give this type to messages that start with the regular expression", leastWords: 2, mostWords: 2, apply: typedef }],
  ["except", { usage: "except TYPE [FILE...]", describe: "Suppress the type in these files or globs", leastWords: 1, apply: except }],
  ["pervasive", { usage: "pervasive TYPE...", describe: "Suppress the types in this folder and below", leastWords: 1, apply: pervasive }],
  ["line_len", { usage: "line_len NUMBER", describe: "The longest line that checkpatch accepts", leastWords: 1, mostWords: 1, apply: lineLength }],
  ["lock", { usage: "lock ROLE FUNCTION... [SETTING=VALUE...]", describe: "Tell sparse that these functions acquire, try, release or require a lock, or to ignore them", leastWords: 2, apply: describing("sparse", "locks", parseLockRule) }],
  ["flow", { usage: "flow ROLE FUNCTION... [SETTING=VALUE...]", describe: "Tell flow that these functions sleep, free, return error pointers or NULL, or begin an atomic section", leastWords: 2, apply: describing("flow", "flows", (words) => addFlowRule(new Map(), words)) }],
]);

export const DIRECTIVES: readonly Pick<Meaning, "usage" | "describe">[] = [...MEANINGS.values()];

/** The rules of one config. */
export function interpret(directives: Iterable<Directive>): Rules {
  const reading: ConfigSoFar = { rules: noRules(), current: undefined };
  for (const directive of directives) {
    const { name, words, origin } = directive;
    const meaning = MEANINGS.get(name);
    if (meaning === undefined) {
      throw new ConfigError(
        origin,
        `unknown directive '${name.slice(0, 40)}'${suggestion(name, [...MEANINGS.keys()])}`,
      );
    }
    if (words.length < meaning.leastWords || words.length > (meaning.mostWords ?? Infinity)) {
      throw new ConfigError(origin, `expected '${meaning.usage}'`);
    }
    if (words.some((word) => word.includes("\0"))) throw new ConfigError(origin, "a NUL character cannot stand here");
    meaning.apply(directive, reading);
  }
  return reading.rules;
}
