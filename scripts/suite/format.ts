import { execute } from "./run-case.ts";
import { DEFAULT_COMMAND, splitWords } from "./test-case.ts";

export interface FormatRequest {
  /** Relative to `folder`. */
  readonly file: string;
  readonly folder: string;
  readonly name: string | undefined;
  readonly command: string | undefined;
  readonly linearize: boolean;
  readonly knownToFail: boolean;
}

/** The comment that makes a file a case which expects what the engine gives today. */
export async function formatTags({
  file,
  folder,
  name,
  linearize,
  knownToFail,
  ...request
}: FormatRequest): Promise<string> {
  const command = request.command ?? (linearize ? "test-linearize -Wno-decl $file" : DEFAULT_COMMAND);
  const words = splitWords(command).map((word) => word.replaceAll("$file", () => file));
  const execution = await execute(words, folder);
  if (execution === undefined) throw new Error(`cannot run '${words[0]}'`);
  const block = (stream: string, text: string): string =>
    text === "" ? "" : ` *\n * check-${stream}-start\n${text} * check-${stream}-end\n`;
  return [
    `\n/*\n * check-name: ${name ?? file}\n`,
    command === DEFAULT_COMMAND ? "" : ` * check-command: ${command}\n`,
    execution.status === 0 ? "" : ` * check-exit-value: ${execution.status}\n`,
    knownToFail ? " * check-known-to-fail\n" : "",
    block("output", execution.stdout),
    block("error", execution.stderr),
    " */\n",
  ].join("");
}
