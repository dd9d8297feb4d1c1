/** What tells apart two findings that have the same type, line and wording. */
import type { Cause, Finding } from "../../checker.ts";

const LOCK_MESSAGE = /^(context imbalance in '[^']*' - )'(.*)'( is .*)$/;
const FURTHER_LOCK = /^\s*the same goes for '(.*)'$/;
const COMPARED_TYPE = /^\s*(expected|got) /;
/** The parts of a printed type that a mismatch is about. Names of variables and structs change for other reasons. */
const ANNOTATION = /(?<=\[noderef\] |restricted )\w+|<asn:\w+>/g;

function causesOf({ message, continuations }: Finding): Cause[] {
  const [, before, lock, after] = LOCK_MESSAGE.exec(message) ?? [];
  if (lock !== undefined) {
    const others = continuations.flatMap(({ text, location }) => {
      const other = FURTHER_LOCK.exec(text)?.[1];
      return other === undefined ? [] : { name: other, message: `${before}'${other}'${after}`, location };
    });
    return [{ name: lock }, ...others];
  }
  const annotations = continuations.flatMap(({ text }) => (COMPARED_TYPE.test(text) && text.match(ANNOTATION)) || []);
  return annotations.length > 0 ? [{ name: annotations.join(" ") }] : [];
}

export function withCauses(finding: Finding): Finding {
  const causes = causesOf(finding);
  return causes.length > 0 ? { ...finding, causes } : finding;
}
