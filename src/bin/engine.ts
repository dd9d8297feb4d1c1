/** What an engine thread runs. */
import { parentPort } from "node:worker_threads";
import { sparse } from "../../checkers/sparse/checker.ts";
import { runSparseCommand } from "../../checkers/sparse/command.ts";
import { hostEngine } from "../run/threads/host.ts";

if (parentPort !== null) hostEngine(parentPort, sparse, runSparseCommand);
