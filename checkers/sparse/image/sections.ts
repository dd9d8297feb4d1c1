/** A file of sections, each of which is read and checked only when it is wanted. A list of them comes last. */
import { closeSync, fstatSync, readSync } from "node:fs";
import * as zlib from "node:zlib";

/**
 * The checksum is signed. Beside a larger number V8 would hold the length as a double, and from it every position in
 * every tree, which costs a tenth of the time.
 */
export type Section = readonly [offset: number, length: number, checksum: number];

const TRAILER_BYTES = 12;

/** Node has it from 20.15 on. */
export const hasChecksums = zlib.crc32 !== undefined;

export class DamagedImage extends Error {}

export class SectionWriter {
  private readonly pieces: Uint8Array[] = [];
  length = 0;

  add(parts: readonly ArrayBufferView[]): Section {
    const start = this.length;
    let checksum = 0;
    for (const { buffer, byteOffset, byteLength } of parts) {
      const bytes = new Uint8Array(buffer, byteOffset, byteLength);
      this.pieces.push(bytes);
      this.length += byteLength;
      if (byteLength > 0) checksum = zlib.crc32(bytes, checksum);
    }
    return [start, this.length - start, checksum | 0];
  }

  finish(contents: unknown): Uint8Array[] {
    const trailer = Int32Array.from(this.add([Buffer.from(JSON.stringify(contents))]));
    return [...this.pieces, new Uint8Array(trailer.buffer)];
  }
}

/** Its methods throw `DamagedImage`. */
export class SectionReader {
  isDamaged = false;
  private readonly size: number;

  constructor(private readonly descriptor: number) {
    this.size = fstatSync(descriptor).size;
  }

  contents<Contents>(): Contents {
    const [offset, length, checksum] = new Int32Array(this.bytesAt(this.size - TRAILER_BYTES, TRAILER_BYTES).buffer);
    // Zeros, as a crash may leave them, pass for an empty section.
    if (length === 0) this.fail();
    return JSON.parse(this.read([offset, length, checksum]).toString());
  }

  /** The bytes have their buffer to themselves. */
  read([offset, length, checksum]: Section): Buffer<ArrayBuffer> {
    const bytes = this.bytesAt(offset, length);
    return (zlib.crc32(bytes) | 0) === checksum ? bytes : this.fail();
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private bytesAt(offset: number, length: number): Buffer<ArrayBuffer> {
    if (offset < 0 || length < 0 || offset + length > this.size) this.fail();
    const bytes = Buffer.allocUnsafeSlow(length);
    try {
      if (readSync(this.descriptor, bytes, 0, length, offset) === length) return bytes;
    } catch {
      // Whatever the disk's fault, the work can be done without the image.
    }
    this.fail();
  }

  private fail(): never {
    this.isDamaged = true;
    throw new DamagedImage("the stored headers are damaged");
  }
}
