import { Worker, type WorkerOptions } from "node:worker_threads";
import { bundlePath } from "../../base/bundles.ts";
import { errorCode, errorMessage, UserError } from "../../base/errors.ts";
import type { Io } from "../../base/io.ts";
import { MEGABYTE } from "../../base/settings.ts";
import { type FromThread, InputDecoder, type ToThread } from "./messages.ts";

/** The engine recurses as deeply as the C nests. Pages of stack cost nothing until they are used. */
const STACK_MB = 256;
/** A third of this fills between two collections: more than most kernel files allocate. */
const YOUNG_GENERATION_MB = 126;
/** The engine evicts what it keeps; a thread that grows past this all the same is replaced. */
const RETIREMENT_BYTES = 1200 * MEGABYTE;

const NO_THREAD = "the system has too little memory, or allows too few threads, to start the engine (see ulimit)";

/** The thread ended before it had answered. */
export class ThreadFailure extends Error {
  constructor(
    message: string,
    /** Whether what earlier work left in the thread may be the cause. */
    readonly worthRetrying: boolean,
  ) {
    super(message);
  }
}

function startWorker(settings: WorkerOptions): Worker {
  try {
    return new Worker(bundlePath("thread"), settings);
  } catch (error) {
    throw errorCode(error) === "ERR_WORKER_INIT_FAILED" ? new UserError(NO_THREAD) : error;
  }
}

type Answer = Extract<FromThread, { kind: "done" }>;

/** A worker thread that holds a warm engine and does one thing at a time. */
export class EngineThread {
  readonly decoder = new InputDecoder();
  alive = true;
  private readonly worker: Worker;
  private answered = 0;
  private lastOverlay: string | undefined;
  private onMessage: ((message: FromThread) => void) | undefined;
  private onError: ((error: unknown) => void) | undefined;

  constructor(readonly memoryLimit: number) {
    this.worker = startWorker({
      resourceLimits: {
        stackSizeMb: STACK_MB,
        maxOldGenerationSizeMb: memoryLimit / MEGABYTE,
        maxYoungGenerationSizeMb: Math.min(YOUNG_GENERATION_MB, memoryLimit / MEGABYTE / 4),
      },
      // Otherwise Node opens the process's own streams, which makes pipes that we share with make non-blocking.
      stdout: true,
      stderr: true,
      execArgv: [],
    });
    const died = (error: unknown): void => {
      this.alive = false;
      this.onError?.(error);
    };
    this.worker.on("message", (message: FromThread) => this.onMessage?.(message));
    this.worker.on("error", died);
    this.worker.on("exit", () => died("the engine's thread ended"));
    this.worker.unref();
  }

  /** Rejects with a `ThreadFailure`, or with the reason of `io.signal`. */
  async ask(request: ToThread, io: Io, timeLimit: number): Promise<Answer["result"]> {
    io.signal.throwIfAborted();
    const cleanUp = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    let hasSpoken = false;
    try {
      const answer = await new Promise<Answer>((resolve, reject) => {
        const tooSlow = `the engine took more than ${timeLimit / 1000} s (RUNCHECKS_TIMEOUT sets the limit)`;
        timer = setTimeout(() => reject(new ThreadFailure(tooSlow, false)), timeLimit);
        io.signal.addEventListener("abort", () => reject(io.signal.reason), { signal: cleanUp.signal });
        this.onError = (error) => reject(new ThreadFailure(this.explain(error), this.answered > 0 && !hasSpoken));
        this.onMessage = (message) => {
          hasSpoken = true;
          if (message.kind === "done") resolve(message);
          else io[message.kind].write(message.data);
        };
        this.worker.postMessage(this.shortened(request));
      });
      this.answered++;
      if (answer.memory > RETIREMENT_BYTES) this.end();
      return answer.result;
    } catch (error) {
      this.end();
      throw error;
    } finally {
      clearTimeout(timer);
      cleanUp.abort(null);
      this.onMessage = undefined;
      this.onError = undefined;
    }
  }

  end(): void {
    this.alive = false;
    void this.worker.terminate();
  }

  private shortened(request: ToThread): ToThread {
    if (request.kind !== "check" || typeof request.overlay !== "object") return request;
    const { id, changes } = request.overlay;
    if (changes.size === 0) return { ...request, overlay: undefined };
    if (id === this.lastOverlay) return { ...request, overlay: id };
    this.lastOverlay = id;
    return request;
  }

  private explain(error: unknown): string {
    if (errorCode(error) === "ERR_WORKER_INIT_FAILED") return NO_THREAD;
    if (errorCode(error) !== "ERR_WORKER_OUT_OF_MEMORY") return `internal error: ${errorMessage(error)}`;
    return `the engine needs more than ${this.memoryLimit / MEGABYTE} MB of memory (RUNCHECKS_MEMORY sets the limit)`;
  }
}
