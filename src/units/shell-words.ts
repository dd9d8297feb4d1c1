const PIECE = /([ \t\r]+|\\\r?\n)|([;\n])|'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.?)|([^ \t\r\n;'"\\]+)|(['"])/gsy;

/**
 * Splits text into commands and their words as a shell would, but expands nothing.
 * Gives undefined where a quote is left open.
 */
export function splitCommands(text: string): string[][] | undefined {
  const commands: string[][] = [[]];
  let word: string | undefined;
  for (const [, blank, end, singleQuoted, doubleQuoted, escaped, plain, openQuote] of `${text} \n`.matchAll(PIECE)) {
    if (openQuote !== undefined) return undefined;
    if (blank === undefined && end === undefined) {
      word = (word ?? "") + (singleQuoted ?? doubleQuoted?.replace(/\\(["\\$`])/g, "$1") ?? escaped ?? plain);
      continue;
    }
    if (word !== undefined) commands[commands.length - 1].push(word);
    word = undefined;
    if (end !== undefined) commands.push([]);
  }
  return commands.filter((words) => words.length > 0);
}
