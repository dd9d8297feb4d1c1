import { resolve } from "node:path";
import parse from "yargs-parser";
import { isFolder, statusOf } from "../../checkers/support/files.ts";
import { UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { SUBCOMMANDS } from "../commands/subcommands.ts";
import { OPTIONS, type OptionSpec, type Options } from "../workspace/options.ts";
import type { Request } from "../workspace/request.ts";
import { unknownOption } from "../workspace/unknown-option.ts";
import { sortWords } from "./sort-words.ts";

type Caller = Pick<Io, "cwd" | "environment">;

const SPECS: [string, OptionSpec][] = Object.entries(OPTIONS);

const PARSER_SETTINGS: parse.Options = {
  boolean: SPECS.filter(([, spec]) => spec.type === "boolean").map(([name]) => name),
  string: SPECS.filter(([, spec]) => spec.type !== "boolean").map(([name]) => name),
  alias: Object.fromEntries(SPECS.flatMap(([name, spec]) => (spec.alias === undefined ? [] : [[name, spec.alias]]))),
  configuration: { "camel-case-expansion": false, "dot-notation": false },
};

function checkedValue(name: string, spec: OptionSpec, given: readonly (string | boolean)[]): unknown {
  const shown = spec.alias === undefined ? `--${name}` : `-${spec.alias} (--${name})`;
  const last = given[given.length - 1];
  if (given.some((value) => /^,*$/.test(`${value}`))) throw new UserError(`${shown} needs a value`);
  if (spec.choices !== undefined && !spec.choices.includes(String(last))) {
    throw new UserError(`${shown} takes ${spec.choices.join(" or ")}, not '${last}'`);
  }
  if (spec.type !== "number") return spec.type === "array" ? given : last;
  if (!(Number(last) > 0 && Number.isFinite(Number(last))))
    throw new UserError(`${shown} takes a number above 0, not '${last}'`);
  return Number(last);
}

function parseOptions(words: string[], environment: Caller["environment"]): Options {
  const parsed = parse(words, PARSER_SETTINGS);
  const given = SPECS.filter(([name]) => parsed[name] !== undefined);
  const options: Options = Object.fromEntries(
    given.map(([name, spec]) => [name, checkedValue(name, spec, [parsed[name]].flat())]),
  );
  const makeIsVerbose = (environment.KBUILD_VERBOSE ?? environment.V ?? "").includes("1");
  return {
    ...options,
    ...(options.run && { run: options.run.flatMap((list) => list.toLowerCase().split(",")).filter(Boolean) }),
    ...(options["ignore-configs"] && { force: true, headers: "all" }),
    ...(options["fail-unused"] && { unused: true }),
    ...(options["fail-unclassified"] && { "warn-only": true }),
    ...((options.debug || makeIsVerbose) && { verbose: true }),
  };
}

function parseForwards(words: readonly string[]): Map<string, string[]> {
  const forwarded = new Map<string, string[]>();
  for (const word of words) {
    const match = /^--to-([^:=]+)[:=](.*)$/s.exec(word);
    if (match === null) throw new UserError(`${word} needs arguments, as in ${word}:x,y`);
    const name = match[1].toLowerCase();
    forwarded.set(name, [...(forwarded.get(name) ?? []), ...match[2].split(",").filter(Boolean)]);
  }
  return forwarded;
}

export function parseArguments(args: readonly string[], caller: Caller): Request {
  const exists = (path: string): boolean => statusOf(resolve(caller.cwd, path)) !== undefined;
  const separator = args.indexOf("--");
  const sorted = sortWords(separator < 0 ? args : args.slice(0, separator), caller.cwd);
  const rest = separator < 0 ? [] : args.slice(separator + 1);

  // The kernel has a folder named `init`: after an option, a name that exists is a path.
  const [first = ""] = sorted.operands;
  const subcommand = Object.hasOwn(SUBCOMMANDS, first) && (args[0] === first || !exists(first)) ? first : undefined;
  const named = sorted.operands.slice(subcommand === undefined ? 0 : 1);

  // `runchecks -- -odd.c` names a file, as with any other command.
  const restArePaths = named.length === 0 && rest.every(exists);
  const operands = restArePaths ? rest : named;
  const flags = restArePaths ? sorted.compilerFlags : [...sorted.compilerFlags, ...rest];
  const refused = sorted.unknownOptions.find((word) => !word.startsWith("--"));
  if (refused !== undefined) throw unknownOption(refused);
  const isProposalForm = separator >= 0 && !restArePaths;
  const looksLikeBuild =
    sorted.fromBuild || isProposalForm || (flags.length > 0 && caller.environment.MAKELEVEL !== undefined);
  const namesOneFile = operands.length === 1 && !isFolder(resolve(caller.cwd, operands[0]));
  return {
    caller: subcommand === undefined && looksLikeBuild && namesOneFile ? "build" : "person",
    subcommand,
    options: parseOptions(sorted.options, caller.environment),
    operands,
    compilerFlags: flags.length > 0 || isProposalForm ? flags : undefined,
    forwarded: parseForwards(sorted.forwards),
    unknownOptions: sorted.unknownOptions,
  };
}
