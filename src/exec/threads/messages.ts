import type { Inputs, Job, Outcome } from "../../../checkers/checker.ts";
import type { Overlay } from "../../../checkers/support/source-view.ts";
import type { Environment } from "../../base/io.ts";

export interface CheckRequest {
  readonly kind: "check";
  readonly job: Job;
  readonly cwd: string;
  readonly environment: Environment;
  readonly reuse: boolean;
  readonly startedAt: number | undefined;
  /** Just its `id` where it is the last one that the thread was sent. */
  readonly overlay: Overlay | string | undefined;
  /** Another request follows at once. */
  readonly isFollowed: boolean;
}

/** A call of `runchecks-sparse`. */
export interface CommandRequest {
  readonly kind: "command";
  readonly args: readonly string[];
  readonly cwd: string;
  readonly stdin: Uint8Array;
  readonly environment: Environment;
}

export type ToThread = CheckRequest | CommandRequest;

export interface JobResult {
  readonly outcome: Omit<Outcome, "inputs">;
  readonly inputs: NumberedInputs | undefined;
  readonly counts: ReadonlyMap<string, number>;
}

export type FromThread =
  | { readonly kind: "stdout" | "stderr"; readonly data: string | Uint8Array }
  /** `result` is a `JobResult` or an exit status; `memory` is what the thread holds afterwards, in bytes. */
  | { readonly kind: "done"; readonly result: JobResult | number; readonly memory: number };

/** Each unit reads much the same thousands of paths, so a thread sends a path once and its number from then on. */
export interface NumberedInputs {
  readonly newPaths: readonly string[];
  readonly read: Int32Array;
  readonly missing: Int32Array;
}

export class InputEncoder {
  private readonly numbers = new Map<string, number>();

  encode({ read, missing }: Inputs): NumberedInputs {
    const newPaths: string[] = [];
    const numberOf = (path: string): number => {
      const known = this.numbers.get(path);
      if (known !== undefined) return known;
      newPaths.push(path);
      return this.numbers.set(path, this.numbers.size).size - 1;
    };
    return { newPaths, read: new Int32Array(read.map(numberOf)), missing: new Int32Array(missing.map(numberOf)) };
  }
}

export class InputDecoder {
  private readonly paths: string[] = [];

  decode({ newPaths, read, missing }: NumberedInputs): Inputs {
    for (const path of newPaths) this.paths.push(path);
    return { read: this.pathsOf(read), missing: this.pathsOf(missing) };
  }

  private pathsOf(numbers: Int32Array): string[] {
    const paths = new Array<string>(numbers.length);
    for (let index = 0; index < numbers.length; index++) paths[index] = this.paths[numbers[index]];
    return paths;
  }
}
