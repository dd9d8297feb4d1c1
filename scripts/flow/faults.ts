/** The faults that `mutate.ts` puts into code. They are chosen by the text alone, so that the checker has no say in it. */

export interface Site {
  readonly line: string;
  /** The lines of the function before and after it. */
  readonly before: readonly string[];
  readonly after: readonly string[];
}

export interface FaultKind {
  readonly name: string;
  readonly type: string;
  /** Gives the faulty line, with `PROBE` in it, or undefined where this fault does not fit. */
  readonly apply: (site: Site) => string | undefined;
}

/** The range check runs on the optimised IR, so it fails just where code is compiled. */
const PROBE = "({ __range__(1, 2, 3); })";
const POINTER = String.raw`[a-z_]\w*(?:(?:->|\.)\w+)*`;
const ERROR_TEST = new RegExp(String.raw`^(\s*if \()IS_ERR\((${POINTER})\)(\).*)$`);
const NULL_TEST = new RegExp(String.raw`^(\s*if \()!(${POINTER})(\).*)$`);
const FREE = new RegExp(String.raw`^\s*((?:kfree|kvfree|vfree|kfree_skb|kfree_sensitive)\((${POINTER})\));\s*$`);
const UNLOCK =
  /^\s*((?:(?:raw_)?spin|read|write|rcu_read)_unlock(?:_bh|_irq|_irqrestore)?|preempt_enable|local_(?:irq|bh)_(?:enable|restore))\(.*\);\s*$/;
const LOCK = /\b(?:(?:raw_)?spin|read|write|rcu_read)_lock|\bpreempt_disable|\blocal_(?:irq|bh)_(?:disable|save)/;

function replacing(
  pattern: RegExp,
  replacement: string,
  fits: (site: Site, match: string[]) => boolean = () => true,
): FaultKind["apply"] {
  return (site) => {
    const match = pattern.exec(site.line);
    return match !== null && fits(site, match) ? site.line.replace(pattern, replacement) : undefined;
  };
}

/** The statement before assigns the result of such a call to the pointer. */
function follows(callee: string): (site: Site, match: string[]) => boolean {
  return ({ before }, [, , pointer]) =>
    new RegExp(String.raw`[\s*]${pointer.replaceAll(".", "\\.")} =\s+${callee}\([^;]*;\s*$`).test(
      before.slice(-5).join("\n"),
    );
}

function beforeUnlock(call: string): FaultKind["apply"] {
  return replacing(UNLOCK, `({ ${PROBE}; ${call}; $& });`, ({ before }) => before.some((line) => LOCK.test(line)));
}

/** Whether only its declaration, without a value, has named the variable so far. */
function isFirstUse({ before }: Site, name: string): boolean {
  const mentions = before.filter((line) => new RegExp(String.raw`\b${name}\b`).test(line));
  return (
    mentions.length === 1 && new RegExp(String.raw`^\t(?:int|long|ssize_t) (?:[^(]*, )?${name}[,;]`).test(mentions[0])
  );
}

// biome-ignore format: a table
export const FAULTS: readonly FaultKind[] = [
  { name: "IS_ERR(p) becomes !p", type: "ERROR_POINTER", apply: replacing(ERROR_TEST, `$1${PROBE}, !$2$3`) },
  { name: "a result is read before its IS_ERR()", type: "ERROR_POINTER", apply: replacing(ERROR_TEST, `$1${PROBE}, *(volatile char *)$2, IS_ERR($2)$3`, follows(String.raw`[\w>.-]+`)) },
  { name: "!p becomes IS_ERR(p) after an allocation", type: "ERROR_POINTER", apply: replacing(NULL_TEST, `$1${PROBE}, IS_ERR($2)$3`, follows(String.raw`\w*alloc\w*`)) },
  { name: "a read after a free", type: "USE_AFTER_FREE", apply: replacing(FREE, `({ ${PROBE}; $1; *(volatile char *)$2; });`) },
  { name: "a second free", type: "USE_AFTER_FREE", apply: replacing(FREE, `({ ${PROBE}; $1; $1; });`) },
  { name: "msleep() before an unlock", type: "SLEEP_IN_ATOMIC", apply: beforeUnlock("extern void msleep(unsigned int); msleep(1)") },
  { name: "GFP_KERNEL before an unlock", type: "SLEEP_IN_ATOMIC", apply: beforeUnlock("kmalloc(8, GFP_KERNEL)") },
  { name: "a result is not assigned before its test", type: "UNINITIALISED", apply: replacing(/^(\s*)(\w+) = (\w+\(.*\);)$/, `$1${PROBE}, $3 /* $2 */`, (site, [, , name]) => isFirstUse(site, name) && new RegExp(String.raw`^\s*if \(!?${name}\b(?! = )`).test(site.after[0] ?? "")) },
  { name: "an error code is not set before a goto", type: "UNINITIALISED", apply: replacing(/^(\s*)(\w+) = -E[A-Z]+;$/, `$1${PROBE}; /* $2 */`, (site, [, , name]) => isFirstUse(site, name) && /^\s*goto /.test(site.after[0] ?? "")) },
];
