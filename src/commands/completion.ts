import { builtInCheckers } from "../../checkers/registry.ts";
import { ExitStatus, UserError } from "../base/errors.ts";
import { OPTIONS } from "../workspace/options.ts";
import type { Action } from "../workspace/request.ts";
import { SUBCOMMANDS } from "./subcommands.ts";

/** A fixed script, so that a press of Tab does not wait for Node. */
function bashScript(): string {
  const options = [...Object.keys(OPTIONS), "no-cache", "no-color"].map((name) => `--${name}`);
  return `_runchecks() {
	local word=\${COMP_WORDS[COMP_CWORD]} before=\${COMP_WORDS[COMP_CWORD-1]} choices=
	# Bash makes a word of its own of the : or = in --run:sparse.
	case $word in :|=) word= ;; esac
	case $before in :|=) before=\${COMP_WORDS[COMP_CWORD-2]} ;; esac
	if [[ $before == --run ]]; then choices="all ${builtInCheckers.join(" ")}"
	elif [[ $before == --headers ]]; then choices="${OPTIONS.headers.choices.join(" ")}"
	elif [[ $word == -* ]]; then choices="${options.join(" ")}"
	elif [[ $COMP_CWORD == 1 ]]; then choices="${Object.keys(SUBCOMMANDS).join(" ")} $(compgen -f -- "$word" | grep -E '^[[:alnum:]_./+-]+$')"
	fi
	COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -o filenames -F _runchecks runchecks
`;
}

export const completion: Action = async ({ operands: [shell = "bash"] }, io) => {
  if (shell !== "bash" && shell !== "zsh") throw new UserError(`completion is for bash or zsh, not ${shell}`);
  io.stdout.write(`${shell === "zsh" ? "autoload -U +X bashcompinit && bashcompinit\n" : ""}${bashScript()}`);
  return ExitStatus.clean;
};
