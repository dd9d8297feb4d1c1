import type { Output } from "../base/io.ts";

const NEWLINE = 10;

/** What a server has printed for a command, so that doing the command again after its death repeats nothing. */
export class Transcript {
  private readonly pieces: Uint8Array[] = [];

  constructor(private readonly output: Output) {}

  write(bytes: Uint8Array): void {
    this.pieces.push(bytes);
    this.output.write(bytes);
  }

  /** Drops output while it equals the transcript. From a line that differs on, all is written. */
  resume(): Output {
    const printed = Buffer.concat(this.pieces);
    let matched = 0;
    return {
      isTerminal: this.output.isTerminal,
      write: (data) => {
        if (matched === printed.length) return this.output.write(data);
        const bytes = Buffer.from(data);
        const overlap = Math.min(bytes.length, printed.length - matched);
        let same = 0;
        while (same < overlap && bytes[same] === printed[matched + same]) same++;
        const lineStart = printed.subarray(0, matched + same).lastIndexOf(NEWLINE) + 1;
        const repeated = printed.subarray(same < overlap ? lineStart : matched + same, matched + same);
        matched = same < overlap ? printed.length : matched + same;
        this.output.write(Buffer.concat([repeated, bytes.subarray(same)]));
      },
    };
  }
}
