declare const BUILD_DIGEST: string | undefined;
/** A script that has just built the sources sets this. */
declare const SAME_AS_BUILD: string | undefined;

const sourceId = typeof SAME_AS_BUILD === "string" ? SAME_AS_BUILD : `source-${process.pid}-${Date.now()}`;

/** False when the sources run as they are, as under the unit tests. */
export const isBundled: boolean = typeof BUILD_DIGEST === "string";

/** Differs between any two builds that could behave differently. Unbundled sources may change at any time. */
export const buildId: string = typeof BUILD_DIGEST === "string" ? BUILD_DIGEST : sourceId;
