/**
 * Finds the comments and top-level definitions of C text without preprocessing it. The result has to be stable
 * rather than exact: it names the place of any checker's finding, also in code that no configuration compiles.
 */

export interface Comment {
  readonly text: string;
  readonly firstLine: number;
  readonly lastLine: number;
}

export interface Outline {
  readonly comments: readonly Comment[];
  /** By line, from 1: the function, type, initialised variable or macro that the line is part of. */
  readonly scopes: readonly (string | undefined)[];
  /** By line, from 1: whether there is anything but comments on it. */
  readonly hasCode: readonly (boolean | undefined)[];
}

const ANNOTATION =
  /^(?:__(?:attribute(?:__)?|(?:cond_)?(?:acquires|releases)\w*|must_(?:not_)?hold\w*|printf|scanf|aligned|section|(?:re)?alloc_size|declspec|asm__|typeof(?:__)?)|typeof|asm|_Alignas|void|int|char|long)$/;

export function outlineOf(text: string): Outline {
  const comments: Comment[] = [];
  const hasCode: boolean[] = [];
  const definitions = new Definitions();
  const pattern = /\w+|\\\r?\n|\/[*/]|\S|\n/g;
  let line = 1;
  let directive: { words: string[]; firstLine: number } | undefined;
  for (let match = pattern.exec(text); match !== null; match = pattern.exec(text)) {
    const token = match[0];
    if (token === "/*" || token === "//") {
      const closer = token === "/*" ? "*/" : "\n";
      const found = text.indexOf(closer, pattern.lastIndex);
      const end = found < 0 ? text.length : found;
      const body = text.slice(pattern.lastIndex, end);
      const firstLine = line;
      line += body.split("\n").length - 1;
      comments.push({ text: body, firstLine, lastLine: line });
      pattern.lastIndex = token === "/*" ? end + 2 : end;
    } else if (token.endsWith("\n")) {
      if (token === "\n" && directive !== undefined) {
        definitions.directive(directive.words, directive.firstLine, line);
        directive = undefined;
      }
      line++;
    } else {
      if (token === "#" && !hasCode[line]) directive ??= { words: [], firstLine: line };
      else if (directive === undefined) definitions.token(token, line);
      else if (directive.words.length < 2) directive.words.push(token);
      hasCode[line] = true;
      if (token === '"' || token === "'") pattern.lastIndex = endOfLiteral(text, pattern.lastIndex, token);
    }
  }
  if (directive !== undefined) definitions.directive(directive.words, directive.firstLine, line);
  return { comments, scopes: definitions.scopes, hasCode };
}

/** A literal that is not closed ends with its line, as the apostrophe in `#error can't` needs. */
function endOfLiteral(text: string, start: number, quote: string): number {
  for (let index = start; index < text.length; index++) {
    if (text[index] === quote) return index + 1;
    if (text[index] === "\n") return index;
    if (text[index] !== "\\") continue;
    if (text[index + 1] === "\n" || text[index + 1] === "\r") return index;
    index++;
  }
  return text.length;
}

class Definitions {
  readonly scopes: string[] = [];
  private depth = 0;
  /** The tokens since the last top-level `;` or `}`. */
  private head: { text: string; line: number }[] = [];
  private open: { name: string; firstLine: number } | undefined;
  /** The depth at each open `#if`: its branches are alternatives, and may each open the same brace. */
  private readonly branches: number[] = [];

  directive([name, macro]: readonly string[], firstLine: number, lastLine: number): void {
    if (name?.startsWith("if")) this.branches.push(this.depth);
    else if (name?.startsWith("el")) this.depth = this.branches.at(-1) ?? this.depth;
    else if (name === "endif") this.branches.pop();
    else if (name === "define" && this.depth === 0) this.mark(macro ?? "", firstLine, lastLine);
  }

  token(text: string, line: number): void {
    if (text === "{") this.openBrace(line);
    else if (text === "}") this.closeBrace(line);
    else if (this.depth > 0) return;
    else if (text === ";") this.head = [];
    else this.head.push({ text, line });
  }

  private openBrace(line: number): void {
    const isLinkage = this.head.at(-2)?.text === "extern" && this.head.at(-1)?.text === '"';
    if (this.depth === 0 && !isLinkage) {
      const named = nameOf(this.head.map(({ text }) => text));
      this.open ??= { name: named.name, firstLine: this.head[named.start]?.line ?? line };
    }
    this.head = [];
    if (!isLinkage) this.depth++;
  }

  private closeBrace(line: number): void {
    this.depth = Math.max(this.depth - 1, 0);
    if (this.depth > 0 || this.open === undefined) return;
    this.mark(this.open.name, this.open.firstLine, line);
    this.open = undefined;
  }

  private mark(name: string, firstLine: number, lastLine: number): void {
    for (let line = firstLine; line <= lastLine; line++) this.scopes[line] = name;
  }
}

/** The name that the tokens before a top-level `{` define, and where the definition starts among them. */
function nameOf(head: readonly string[]): { name: string; start: number } {
  const outer: string[] = [];
  let call: { name: string; start: number } | undefined;
  let afterLastCall = 0;
  let depth = 0;
  let inCall = false;
  for (const [index, token] of head.entries()) {
    if (token === "(" || token === "[") {
      const name = head[index - 1] ?? "";
      if (depth++ > 0 || token === "[" || !/^[A-Za-z_]/.test(name)) continue;
      outer.pop();
      inCall = !ANNOTATION.test(name);
      // A macro such as SYSCALL_DEFINE1(close, ...) defines many functions. Calls before the last lack their `;`.
      const isMacro = name === name.toUpperCase();
      if (inCall) call = { name: isMacro ? `${name}(${head[index + 1] ?? ""})` : name, start: afterLastCall };
    } else if (token === ")" || token === "]") {
      depth = Math.max(depth - 1, 0);
      if (depth === 0 && inCall) afterLastCall = index + 1;
      inCall &&= depth > 0;
    } else if (depth === 0) {
      if (token === "=") return { name: outer.findLast(isPlainName) ?? call?.name ?? "", start: 0 };
      outer.push(token);
    }
  }
  const tag = /^(struct|union|enum)\b ?\w*/.exec(head.slice(afterLastCall).filter(isPlainName).slice(-2).join(" "));
  if (tag !== null) return { name: tag[0], start: afterLastCall };
  return call ?? { name: outer.findLast(isPlainName) ?? "", start: 0 };
}

/** Not an attribute such as `__initdata`, nor a word that many definitions share. */
function isPlainName(token: string): boolean {
  return /^[A-Za-z]|^_[^_]/.test(token) && !/^(?:static|const|typedef)$/.test(token);
}
