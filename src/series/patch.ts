/** One step of a series, whether it came as a commit or as a mail. */

export interface Message {
  /** `Name <address>`. */
  readonly author: string;
  readonly body: string;
}

/** What a reply to a mail needs. */
export interface Envelope {
  /** With its `[PATCH]` prefix. */
  readonly subject: string;
  readonly messageId?: string;
  /** The other recipients, as the mail's headers have them. */
  readonly cc?: string;
}

export interface Patch {
  readonly subject: string;
  /** Undefined for a plain diff. */
  readonly message: Message | undefined;
  /** Only for a commit of the user's repository. */
  readonly commit?: string;
  readonly envelope?: Envelope | undefined;
  /** The commits or trees on its two sides. */
  readonly before: string;
  readonly after: string;
}

const BRACKETS = /^(?:\s*\[[^\]]*\])*/;

/** Parts `[RFC PATCH v2 1/3] [media] foo` after the last bracket that is about the mail and not about the change. */
export function splitSubject(subject: string): { prefix: string; rest: string } {
  const brackets = BRACKETS.exec(subject)?.[0] ?? "";
  const prefix = /^.*\b(?:PATCH\w*|RFC|RFT|RESEND|v\d+|\d+\/\d+)\b[^\]]*\]/is.exec(brackets)?.[0] ?? "";
  return { prefix, rest: subject.slice(prefix.length).trim() };
}
