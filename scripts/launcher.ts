/** What stands at the top of each executable: a shell script and a Perl script, which JavaScript takes for comments. */
import { readFileSync } from "node:fs";

/** Where NODE_EXTRA_CA_CERTS is set, Node parses every certificate before it runs anything, which doubles its start. */
const HOLD_CERTIFICATES = 'export RUNCHECKS_HELD_CA_CERTS="$NODE_EXTRA_CA_CERTS"; unset NODE_EXTRA_CA_CERTS';
/** For a call that ends in a source file, unless the environment changes what Perl does. */
const TRY_QUICK_CLIENT = [
  '[ -z "$PERL5OPT$PERL_UNICODE$PERLIO$PERL_BADLANG" ] && case "$*" in *.c)',
  'command -v perl >/dev/null && PERL_BADLANG=0 exec perl -x "$0" "$@";; esac',
].join(" ");

export const LAUNCHER = `#!/bin/sh
":" //; ${HOLD_CERTIFICATES}; ${TRY_QUICK_CLIENT}; exec node "$0" "$@"
/*
${readFileSync(new URL("../src/server/quick-client.pl", import.meta.url), "utf8")}*/
"use strict";`;
