/** Which mails of a mailbox make the series, and in what order. */
import { distinct, groupBy } from "../base/collections.ts";
import { UserError } from "../base/errors.ts";
import type { Mail } from "./mail.ts";
import { splitSubject } from "./patch.ts";

interface Labelled {
  readonly mail: Mail;
  readonly title: string;
  readonly version: number;
  /** The N and M of `N/M`. */
  readonly number: number | undefined;
  readonly total: number | undefined;
}

export interface Ordered {
  readonly patches: readonly Mail[];
  readonly baseCommit: string | undefined;
  /** What was left out or is missing. */
  readonly warnings: readonly string[];
}

function label(mail: Mail): Labelled {
  const { prefix, rest } = splitSubject(mail.subject);
  const [number, total] = /(\d+)\/(\d+)/.exec(prefix)?.slice(1).map(Number) ?? [];
  const version = Number(/(?:\b|PATCH)v(\d+)\b/i.exec(prefix)?.[1] ?? 1);
  return { mail, title: rest, version, number, total };
}

/** A version of a series gives way to a later one with which it shares a subject. */
function outdatedVersions(mails: readonly Labelled[]): Set<number> {
  const outdated = new Set<number>();
  for (const alike of groupBy(mails, ({ title }) => title).values()) {
    const latest = Math.max(...alike.map(({ version }) => version));
    for (const { version } of alike) if (version < latest) outdated.add(version);
  }
  return outdated;
}

/** Where numbers repeat, the mails are of several series that only their order tells apart. */
function byNumber(mails: readonly Labelled[]): readonly Labelled[] {
  const areDistinct = new Set(mails.map(({ number }) => number)).size === mails.length;
  return areDistinct ? mails.toSorted((left, right) => (left.number ?? 0) - (right.number ?? 0)) : mails;
}

function missingFrom(mails: readonly Labelled[]): string[] {
  const [{ total = 0 }] = mails;
  const count = total - new Set(mails.map(({ number }) => number)).size;
  return count > 0
    ? [`the series has ${total} patches, and ${count} of them ${count === 1 ? "is" : "are"} not here`]
    : [];
}

export function orderMails(all: readonly Mail[]): Ordered {
  const isReply = ({ subject }: Mail): boolean => /^\s*(re|aw):/i.test(subject);
  const sent = all.filter((mail) => !isReply(mail)).map(label);
  const outdated = outdatedVersions(sent);
  const current = sent.filter(({ version }) => !outdated.has(version));
  const mangled = current.find(({ number, mail }) => number && mail.diff === undefined)?.mail;
  if (mangled !== undefined) throw new UserError(`${mangled.origin}: '${mangled.subject}' holds no diff`);

  // A cover letter may hold a diff against the last version, and a mail may have arrived twice.
  const withDiffs = current.filter(({ number, mail }) => number !== 0 && mail.diff !== undefined);
  const once = [...groupBy(withDiffs, ({ mail }) => `${mail.subject}\0${mail.diff?.trimEnd()}`).values()].map(
    ([first]) => first,
  );
  const groups = [
    ...groupBy(once, (each) => (each.total === undefined ? each : `${each.version} ${each.total}`)).values(),
  ];
  const patches = groups.flatMap(byNumber).map(({ mail }) => mail);
  const suggestions = all.filter((mail) => isReply(mail) && mail.diff !== undefined);
  if (patches.length === 0) return { patches: suggestions, baseCommit: undefined, warnings: [] };
  return {
    patches,
    baseCommit: [...patches, ...current.map(({ mail }) => mail)].find(({ baseCommit }) => baseCommit)?.baseCommit,
    warnings: [
      ...[...outdated].map((version) => `v${version} is not reviewed, since a later version is here`),
      ...distinct(suggestions.map(({ subject }) => `the diff in '${subject}' is not reviewed, since that is a reply`)),
      ...groups.flatMap(missingFrom),
    ],
  };
}
