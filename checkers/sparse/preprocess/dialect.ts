/** The options that can change what a stretch of text gives. A recording holds only under the same ones. */
export const enum Dialect {
  UnsignedChar = 1,
  C11 = 2,
  C23 = 4,
}
