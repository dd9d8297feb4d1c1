/** The syntax of `runchecks.yaml`: `run`, `include`, `exclude`, and under `checkers` a mapping of directives for each checker. */

import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from "yaml";
import { splitLines } from "../../checkers/support/text.ts";
import { parseCfg } from "./cfg-format.ts";
import type { Directive } from "./directives.ts";
import { ConfigError, type Origin } from "./rules.ts";

interface Pair {
  readonly key: string;
  readonly value: unknown;
  readonly origin: Origin;
}

export function parseYaml(text: string, file: string): Directive[] {
  const lineCounter = new LineCounter();
  // In the failsafe schema every scalar is a string, so that a type named NULL stays one.
  const document = parseDocument(splitLines(text).join("\n"), { lineCounter, schema: "failsafe", prettyErrors: false });
  const originAt = (offset: number): Origin => ({ file, line: lineCounter.linePos(offset).line });
  const [error] = document.errors;
  if (error !== undefined) throw new ConfigError(originAt(error.pos[0]), error.message);

  const originOf = (node: unknown): Origin => originAt(isNode(node) ? (node.range?.[0] ?? 0) : 0);
  const isEmpty = (node: unknown): boolean => node === null || (isScalar(node) && !node.value);

  function resolved(node: unknown): unknown {
    const target = isAlias(node) ? node.resolve(document) : node;
    if (target === undefined) throw new ConfigError(originOf(node), "unknown alias; quote a glob that starts with *");
    return target;
  }

  function scalar(node: unknown): string {
    const target = resolved(node);
    if (!isScalar(target)) throw new ConfigError(originOf(node), "expected a word here");
    return String(target.value ?? "");
  }

  function entries(node: unknown, expected: string): Pair[] {
    if (isEmpty(node)) return [];
    if (!isMap(node)) throw new ConfigError(originOf(node), `expected a mapping of ${expected}`);
    return node.items.map(({ key, value }) => ({ key: scalar(key), value: resolved(value), origin: originOf(key) }));
  }

  function items({ value }: Pair): string[] {
    if (isEmpty(value)) return [];
    return isSeq(value) ? value.items.map(scalar) : [scalar(value)];
  }

  /** A list holds one word in each item; a string holds them as a line of runchecks.cfg does. */
  function words(entry: Pair): string[] {
    if (isSeq(entry.value)) return items(entry);
    try {
      return [...parseCfg(`words ${items(entry).join("").replaceAll("\n", " ")}`, file)].flatMap((line) => line.words);
    } catch (fault) {
      throw new ConfigError(entry.origin, (fault as Error).message);
    }
  }

  function checkerDirectives(entry: Pair): Directive[] {
    const { value, origin } = entry;
    const name = entry.key.toLowerCase();
    switch (name) {
      case "command":
        return [];
      case "cflags":
        if (!/^(true|yes|false|no|)$/i.test(items(entry).join()))
          throw new ConfigError(origin, "expected true or false");
        return /^(false|no)$/i.test(items(entry).join()) ? [] : [{ name, words: [], origin }];
      case "lock":
      case "flow":
        return items(entry).map((line) => ({ name, words: line.trim().split(/\s+/), origin }));
      case "except":
        return entries(value, "types to files").map((type) => ({
          name,
          words: [type.key, ...words(type)],
          origin: type.origin,
        }));
      case "typedef":
        return entries(value, "types to patterns").flatMap((type) =>
          items(type).map((pattern) => ({ name, words: [type.key, pattern.trimEnd()], origin: type.origin })),
        );
      default:
        return isSeq(value) && value.items.length === 0 ? [] : [{ name, words: words(entry), origin }];
    }
  }

  function checker({ key, value, origin }: Pair): Directive[] {
    const settings = entries(value, "directives");
    const command = settings.filter((entry) => entry.key.toLowerCase() === "command").flatMap(words);
    return [{ name: "checker", words: [key, ...command], origin }, ...settings.flatMap(checkerDirectives)];
  }

  /** One for each item of a list, so that each has its own line. */
  function filesDirectives(name: string, entry: Pair): Directive[] {
    if (!isSeq(entry.value)) return [{ name, words: words(entry), origin: entry.origin }];
    return entry.value.items.map((item) => ({ name, words: [scalar(item)], origin: originOf(item) }));
  }

  return entries(document.contents, "'run', 'include', 'exclude' and 'checkers'").flatMap((entry) => {
    const name = entry.key.toLowerCase();
    if (name === "run") return [{ name, words: words(entry), origin: entry.origin }];
    if (name === "include" || name === "exclude") return filesDirectives(name, entry);
    if (name === "checkers") return entries(entry.value, "checkers").flatMap(checker);
    throw new ConfigError(
      entry.origin,
      `unknown key '${entry.key}'; expected 'run', 'include', 'exclude' or 'checkers'`,
    );
  });
}
