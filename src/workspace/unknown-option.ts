import { UserError } from "../base/errors.ts";
import { suggestion } from "../base/suggest.ts";
import { OPTIONS } from "./options.ts";

export function unknownOption(option: string): UserError {
  const [name] = option.split("=");
  const hint =
    name.length > 4
      ? suggestion(
          name,
          Object.keys(OPTIONS).map((known) => `--${known}`),
        )
      : "";
  return new UserError(`unknown option ${option} (--to-NAME:${option} would pass it to the checker NAME)${hint}`);
}
