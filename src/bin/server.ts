/** The resident server's process, which a client starts in the folder of the socket that it names. */
import { loadBundle } from "../base/bundles.ts";
import type * as Programs from "./programs.ts";

void loadBundle<typeof Programs>("programs").runServer(process.argv[2]);
