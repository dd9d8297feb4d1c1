const PATH_FLAG = /^(-I|-isystem|-iquote|-idirafter|--?include=?|-imacros|--sysroot=?)(.*)$/s;

export interface Flag {
  readonly name: string;
  /** Present where the flag names a file or folder, in the same word or the next. */
  readonly path?: string;
}

export function splitPathFlags(words: readonly string[]): Flag[] {
  const flags: Flag[] = [];
  for (let index = 0; index < words.length; index++) {
    const match = PATH_FLAG.exec(words[index]);
    if (match === null || words[index] === "-I-") flags.push({ name: words[index] });
    else flags.push({ name: match[1], path: match[2] || (words[++index] ?? "") });
  }
  return flags;
}

export function joinPathFlag({ name, path }: Flag): string[] {
  if (path === undefined) return [name];
  return name === "-I" || name.endsWith("=") ? [name + path] : [name, path];
}

export function isForcedInclude({ name }: Flag): boolean {
  return /include|imacros/.test(name);
}
