import { type DiagnosticKind, warning } from "./diagnostic.ts";

function imbalance(reason: (lock: string) => string): DiagnosticKind<[string, string]> {
  return warning(
    "CONTEXT",
    (name: string, lock: string) => `context imbalance in '${name}' - ${reason(`'${lock}'`)}`,
    "context",
  );
}

/** What `-Wcontext=precise` finds. */
export const lockDiagnostics = {
  leaked: imbalance((lock) => `${lock} is still held on return`),
  notHeld: imbalance((lock) => `${lock} is released but not held`),
  releasedFirst: imbalance((lock) => `${lock} is released before it is taken`),
  takenTwice: imbalance((lock) => `${lock} is taken while already held`),
  notHeldForCall: imbalance((lock) => `${lock} is not held for a call that needs it`),
  onlySharedForCall: imbalance((lock) => `${lock} is held only for reading in a call that needs it for writing`),
  heldForCall: imbalance((lock) => `${lock} is held for a call that must be made without it`),
  notAcquired: imbalance((lock) => `${lock} is not held on return, though annotated as acquired`),
  notReleased: imbalance((lock) => `${lock} is still held on return, though annotated as released`),
  notShared: imbalance((lock) => `${lock} is taken for writing, though annotated as shared`),
  notExclusive: imbalance((lock) => `${lock} is taken for reading, though not annotated as shared`),
  takenThoughHeld: imbalance((lock) => `${lock} is taken, though annotated as held on entry`),
};
