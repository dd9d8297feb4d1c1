/** Recognises the ways in which the engine means to differ from sparse. Documentation/differences.md gives the reasons. */
import type { Comparison } from "./sparse-peer.ts";

/** Each pattern that is given must match: what one tool prints from the first differing line on, or the program. */
interface Rule {
  readonly theirs?: RegExp;
  readonly ours?: RegExp;
  /** The lines before the first that differs. */
  readonly shared?: RegExp;
  readonly source?: RegExp;
}

const RULES: Readonly<Record<string, Rule>> = {
  "a missing expression": { ours: /^.*error: (expression expected before|bad enum definition)/ },
  "an object of incomplete type": { ours: /^.*error: (.* has incomplete type|return type is incomplete|cannot size)/ },
  "a storage class on a member": { ours: /^.*storage specifier in structure/ },
  "implicit int below a pointer or an array": { ours: /^.*has implicit (return )?type/ },
  "sparse's type for what has none": { theirs: /^(.*\n){0,2}.*incomplete type(?! in generic)/ },
  "`!` of a struct": { ours: /^.*incompatible type for operation \(!\)/ },
  "a floating operand of `&=`": { ours: /^.*invalid assignment$/m, source: /(float|double).* ([%&|^]|<<|>>)= /s },
  "_Atomic in _Generic": { ours: /^.*no generic selection.*atomic/, theirs: /^$/ },
  "a bit-field in _Generic": { theirs: /^.*no generic selection for '.*:\d+'/, ours: /^$/ },
  "a `safe` bit-field": { ours: /^.*testing a 'safe/, source: /__safe m : / },
  "the three character types": { ours: /^.*assertion failed/, theirs: /^$/, source: /compatible_p.*signed char/ },
  "a string for an array of int": { ours: /^.*invalid initializer/, theirs: /^$/, source: /v(\[\d\])? = "/ },
  "`[[` begins an attribute": { ours: /^.*Expected \] after attribute/ },
  "sparse's name for a token": { theirs: /^.*unhandled token type/ },
  "`+x` as an lvalue": { ours: /^.*not an lvalue/, source: /\(\+\w+\) \S*= / },
  "attributes in _Generic": {
    theirs: /^.*no generic selection/,
    ours: /^(?!.*no generic)/,
    source: /_Generic.*__(noderef|nocast|safe|user|as1)|__(noderef|nocast|safe|user|as1) (b|m)\b|\(\*b\)/,
  },
  "typeof of a bit-field": { ours: /^.*typeof applied to bitfield/ },
  "a member's own address space": {
    ours: /^(.*\n){0,2}.*(__user|<asn:1>|different address spaces)/,
    source: /(__user|__as1) m\b/,
  },
  "an enum redeclared as an integer": { ours: /^.*\(originally declared at/ },
  "a cast to an _Atomic type": { theirs: /^.*\[atomic\]/, source: /_Atomic ?\)/ },
  "a call of a macro that does not end": { ours: /^.*unterminated argument list/ },
  "an attribute with empty parentheses": {
    theirs: /^.*an expression is expected before '\)'/,
    source: /__attribute__/,
  },
  "the arguments of a builtin": { ours: /^.*arguments for __builtin_constant_p/ },
  "a second error about one fault": { theirs: /^(.*\n){0,2}.*bad type/ },
  "the rest of a mistyped assignment": { ours: /^.*noderef expression/, shared: /assignment/ },
};

/** The index of the first line that differs, or -1. */
export function firstDifference({ theirs, ours }: Comparison): number {
  const longer = theirs.length > ours.length ? theirs : ours;
  return longer.findIndex((_, index) => theirs[index] !== ours[index]);
}

/** The name of the intended difference that explains the first one between the outputs. */
export function knownDifference(comparison: Comparison): string | undefined {
  const start = firstDifference(comparison);
  const texts = {
    theirs: comparison.theirs.slice(start).join("\n"),
    ours: comparison.ours.slice(start).join("\n"),
    shared: comparison.ours.slice(0, start).join("\n"),
    source: comparison.source,
  };
  return Object.keys(RULES).find((name) =>
    Object.entries(RULES[name]).every(([part, pattern]) => pattern.test(texts[part as keyof Rule])),
  );
}
