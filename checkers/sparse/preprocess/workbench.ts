import { DiagnosticList } from "../diagnostics/diagnostic.ts";
import type { Provenance } from "../lex/provenance.ts";
import { Spellings } from "../lex/spellings.ts";
import type { Backtraces } from "./backtrace.ts";
import type { MacroExtent } from "./chunk.ts";
import { Counter } from "./counter.ts";
import { Expander } from "./expander.ts";
import type { HeaderSearch, SearchOrigin } from "./header-search.ts";
import type { Renumbering } from "./line-numbers.ts";
import { MacroTable } from "./macro-table.ts";
import type { SourceFile } from "./source-file.ts";
import { TokenOperators } from "./token-operators.ts";
import { TokenStacks } from "./token-stacks.ts";

/** One pass through one file. */
export interface Inclusion extends SearchOrigin {
  readonly file: SourceFile;
  /** 0 for the main file. */
  readonly depth: number;
  /** Of the macros that it defines. */
  readonly provenance: Provenance;
  /** What its last `#line` has said. */
  renumbering?: Renumbering;
}

/** What directives and built-in macros know of the unit. */
export interface UnitState {
  readonly dialect: number;
  readonly mainFileName: string;
  readonly search: HeaderSearch;
  readonly provenanceOf: (folder: string) => Provenance;
  readonly keepsPragmas: boolean;
  /** The pragmas that bear on object code are handed on too. */
  readonly compiles: boolean;
  readonly passesMissingHeaders: boolean;
  /** By name: the bindings that `#pragma push_macro` has saved. */
  readonly savedMacros: Map<number, number[]>;
  /** By name; kept only for `--emit=xml`. */
  readonly macroExtents: Map<number, MacroExtent> | undefined;
}

/** The preprocessor's state, which directives, built-in macros and the expander share. */
export class Workbench {
  readonly spellings = new Spellings();
  readonly macros = new MacroTable(this.spellings);
  readonly counter = new Counter(this.spellings, this.macros);
  readonly operators = new TokenOperators(this.spellings, this.counter);
  /** Those of the current stretch. */
  readonly diagnostics = new DiagnosticList();
  readonly stacks: TokenStacks;
  readonly expander: Expander;

  unit!: UnitState;
  inclusion!: Inclusion;
  /** Cleared by whatever looks at more than a `Stretch` keeps track of. */
  isRepeatable = true;
  /** Set by `_Pragma("once")`, which ends the stretch as the directive does. */
  hasSaidOnce = false;

  constructor(readonly backtraces: Backtraces | undefined) {
    this.stacks = new TokenStacks(backtraces !== undefined);
    this.expander = new Expander(
      this.spellings,
      this.macros,
      this.operators,
      this.stacks,
      this.diagnostics,
      backtraces,
    );
  }
}
