import type { Io } from "../base/io.ts";
import type { Options } from "./options.ts";

/** Does what a request asks, and resolves to the exit status. Throws a `UserError` for bad usage. */
export type Action = (request: Request, io: Io) => Promise<number>;

/** What the command line asks for. */
export interface Request {
  /** A build hands over one file and its flags, and gets no summary. */
  readonly caller: "build" | "person";
  readonly subcommand: string | undefined;
  /** With what one option implies for another filled in, such as `force` under `-n`. */
  readonly options: Options;
  /** As typed: files and folders, or a subcommand's operands. */
  readonly operands: readonly string[];
  /** Undefined where the command line gives none. */
  readonly compilerFlags: readonly string[] | undefined;
  /** From `--to-NAME:`, by checker. */
  readonly forwarded: ReadonlyMap<string, readonly string[]>;
  /** Options that neither the driver nor a compiler knows. */
  readonly unknownOptions: readonly string[];
  /** Gives a header that no `include` names to the checkers that are made for headers too, as a review does. */
  readonly takesHeaders?: boolean;
}
