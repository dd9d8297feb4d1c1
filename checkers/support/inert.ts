import { type Change, SourceView } from "./source-view.ts";

/** C and assembly, and the suffixes that projects give to other files which they include. */
export const C_TEXT = /\.(?:[chsS]|in[cl]|def|[ct]c|[ch]pp)$/;
/** A dry run of make does not configure the kernel again, so it never reads a Kconfig. */
const OTHER_TEXT =
  /\.(?:dts[io]?|rs|rst|md|bin|png|jpe?g|gif|svg)$|\/(?:MAINTAINERS|CREDITS|COPYING|README|Kconfig[^/]*|\w*defconfig)$/;
const DOCUMENTATION = /\/Documentation\/(?:ABI\/[\w/-]*|.*(?<!\/runchecks)\.(?:txt|yaml))$/;

/** Whether a file is only ever read as text: neither make nor a checker takes orders from it. */
export function isInert(path: string): boolean {
  return C_TEXT.test(path) || OTHER_TEXT.test(path) || DOCUMENTATION.test(path);
}

/** A view's changes to all that may be a script, a config or a makefile. */
export function setUpChanges({ overlay }: SourceView): Map<string, Change> {
  return new Map([...overlay.changes].filter(([path]) => !isInert(path)));
}

/** The disk with only those changes. */
export function setUpOf(view: SourceView): SourceView {
  return SourceView.withChanges(setUpChanges(view));
}
