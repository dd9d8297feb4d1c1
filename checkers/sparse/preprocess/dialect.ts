/** The options that can change what a stretch of text gives. Stretches read them like a macro. */
export const enum Dialect {
  UnsignedChar = 1,
  C11 = 2,
  C23 = 4,
}
