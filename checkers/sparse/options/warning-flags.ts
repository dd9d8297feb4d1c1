const words = (text: string): string[] => text.trim().split(/\s+/);

const ON_BY_DEFAULT = words(`
  address-space bitwise cast-truncate context decl decl-used designated-init enum-mismatch
  external-function-has-definition flexible-array-array implicit-int int-to-pointer-cast memcpy-max-count newline-eof
  non-pointer-null old-initializer old-style-definition one-bit-signed-bitfield override-init pointer-to-int-cast
  shift-count-negative shift-count-overflow strict-prototypes string-concat uninitialized vla vla-sizeof
`);

const OFF_BY_DEFAULT = words(`
  address bitwise-pointer cast-from-as cast-to-as constant-suffix constexpr-not-const declaration-after-statement
  default-bitfield-sign do-while flexible-array-nested flexible-array-sizeof flexible-array-union init-cstring
  override-init-all paren-string past-deep-designator pedantic pointer-arith ptr-subtraction-blows return-void shadow
  sizeof-bool tautological-compare transparent-union typesign undef union-cast universal-initializer unknown-attribute
`);

/** Checks that sparse lacks, which `-Wsparse-all` therefore leaves off. */
const ONLY_BY_NAME = words("unset-local used-to-be-signed");

/** Every `-W` flag, without the `-W`. */
export const WARNING_FLAGS: readonly string[] = [...ON_BY_DEFAULT, ...OFF_BY_DEFAULT, ...ONLY_BY_NAME].sort();

export function isOnByDefault(flag: string): boolean {
  return ON_BY_DEFAULT.includes(flag);
}

/** `choices` holds the last word on each flag; one that is turned off stays off under `-Wsparse-all`. */
export function enabledWarnings(choices: ReadonlyMap<string, boolean>, isStrictC89: boolean): Set<string> {
  const enabled = new Set(choices.get("sparse-all") ? [...ON_BY_DEFAULT, ...OFF_BY_DEFAULT] : ON_BY_DEFAULT);
  if (isStrictC89) enabled.add("declaration-after-statement");
  for (const flag of WARNING_FLAGS) {
    const choice = choices.get(flag);
    if (choice === true) enabled.add(flag);
    else if (choice === false) enabled.delete(flag);
  }
  return enabled;
}
