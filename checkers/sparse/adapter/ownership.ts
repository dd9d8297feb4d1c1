/** Whose a warning is. The driver hides those whose owner lies outside the folder of the nearest config. */
import { realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Finding, Job } from "../../checker.ts";
import { foldersUpFrom, isInside } from "../../support/files.ts";
import type { Report } from "../engine/report.ts";
import { Provenance } from "../lex/provenance.ts";
import { isOnByDefault } from "../options/warning-flags.ts";

/** Like the warnings that sparse gives only on request, these are about how code is spelt, not about what it is given. */
const ABOUT_SPELLING = new Set([
  "ASSIGNMENT_IN_CONDITION",
  "DUBIOUS_NOT",
  "DUPLICATE_SPECIFIER",
  "EMPTY_SWITCH",
  "EXT_LINK_DEF",
  "INITIALIZER_BRACES",
  "LABEL_PLACEMENT",
  "MULTI_CHARACTER",
  "NON_ANSI",
  "NON_POINTER_NULL",
  "OLD_INITIALIZER",
  "UNUSED_LABEL",
]);

/** These come of the caller's annotations and locks, even where a system header's macro brings them to light. */
const ALWAYS_THE_CALLERS = new Set([
  "ADDRESS_SPACE",
  "BITWISE",
  "BOOL_CAST_RESTRICTED",
  "CAST_FROM_AS",
  "CONTEXT",
  "NO_DEREF",
]);

/** From the root of a kernel. */
const KERNEL_HEADERS = /^\/(arch\/[^/]+\/)?include(\/|$)/;
/** In a kernel's build folder, wherever that is. */
const GENERATED_HEADERS = /\/include\/generated(\/|$)/;

function isPedantic({ type, flag, isBlamed }: Report): boolean {
  return isBlamed || ABOUT_SPELLING.has(type) || (flag !== undefined && !isOnByDefault(flag));
}

function realFolder(folder: string): string {
  try {
    return realpathSync.native(folder);
  } catch {
    return resolve(folder);
  }
}

export class Ownership {
  /** From the checked file's folder up to the root of the tree. */
  private readonly ancestors: readonly string[];
  private readonly known = new Map<string, Provenance>();

  constructor(private readonly job: Job) {
    const above = [...foldersUpFrom(dirname(job.unit.file))];
    this.ancestors = above.filter((folder, index) => index === 0 || isInside(job.tree.root, folder));
  }

  /** Of the macros that the headers in a folder define. */
  readonly provenanceOf = (folder: string): Provenance => {
    let provenance = this.known.get(folder);
    if (provenance === undefined) {
      provenance = this.measure(realFolder(folder));
      this.known.set(folder, provenance);
    }
    return provenance;
  };

  /** A pedantic warning belongs to the text that spells its cause; any other to the declaration that it is about. */
  of(report: Report): Pick<Finding, "owner" | "foreign"> {
    const { cause, type } = report;
    if (!report.isWarning) return {};
    if (cause.provenance === Provenance.System && !ALWAYS_THE_CALLERS.has(type)) return { foreign: true };
    // A declaration in a distant header is the caller's if the caller's own macro makes it, as with an X-macro.
    const nearest = [report.name, cause].reduce(
      (near, next) => (next.isMacro && next.provenance < near.provenance ? next : near),
      report.definition,
    );
    const { provenance, isMacro, path } = isPedantic(report) ? cause : nearest;
    if (provenance === Provenance.System || (isMacro && provenance === Provenance.Shared)) return { foreign: true };
    return { owner: isMacro ? this.folderAt(provenance) : path || this.job.unit.file };
  }

  private measure(folder: string): Provenance {
    if (this.servesWholeKernel(folder)) return Provenance.Shared;
    const steps = this.ancestors.findIndex((ancestor) => isInside(ancestor, folder));
    if (steps < 0) return Provenance.Shared;
    // The headers at the top of a tree are equally far from all files, so that these can share the work on them.
    if (steps > 0 && steps === this.ancestors.length - 1) return Provenance.Root;
    return Math.min(Provenance.Home + steps, Provenance.FurtherUp);
  }

  /** Such macros are not a driver's own, even under a config that covers both. */
  private servesWholeKernel(folder: string): boolean {
    const { kernel } = this.job.tree;
    if (kernel === undefined) return false;
    return (
      GENERATED_HEADERS.test(folder) || (isInside(kernel, folder) && KERNEL_HEADERS.test(folder.slice(kernel.length)))
    );
  }

  /** The lowest folder that can hold both the checked file and a macro of this provenance. */
  private folderAt(provenance: Provenance): string {
    return provenance === Provenance.Root ? this.job.tree.root : this.ancestors[provenance - Provenance.Home];
  }
}
