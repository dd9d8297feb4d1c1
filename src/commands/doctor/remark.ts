/** One line of `runchecks doctor`. */
export interface Remark {
  readonly topic: string;
  readonly text: string;
  /** A command to run, or a line to write. */
  readonly mend?: string | undefined;
  /** Until it is mended, the gate does not check what it should. */
  readonly isFault?: boolean;
}
