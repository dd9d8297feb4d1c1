import { readFileSync } from "node:fs";
import { rootCertificates } from "node:tls";
import { Redis, type RedisOptions } from "ioredis";
import { errorMessage, UserError } from "../../base/errors.ts";
import type { Io } from "../../base/io.ts";

const CONNECT_MS = 5000;

/** The server's address without its password, fit for messages. */
export function redisName(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed === undefined || !/^rediss?:$/.test(parsed.protocol) || parsed.hostname === "") {
    throw new UserError("--queue takes an address such as redis://HOST:6379 or rediss://:PASSWORD@HOST");
  }
  return parsed.host;
}

/** The executables keep Node from loading these certificates at its start. */
function trustSettings(url: string, { environment }: Io): RedisOptions {
  const extra = environment.NODE_EXTRA_CA_CERTS;
  if (!extra || !url.startsWith("rediss:")) return {};
  return { tls: { ca: [...rootCertificates, readFileSync(extra, "utf8")] } };
}

/** Fails at once if the server is not there, whatever `settings` say about a connection that is lost later. */
export async function connectRedis(url: string, io: Io, settings: RedisOptions): Promise<Redis> {
  const name = redisName(url);
  const redis = new Redis(url, { ...settings, ...trustSettings(url, io), lazyConnect: true });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(new Error("it does not answer")), CONNECT_MS);
      redis.on("error", reject);
      redis.connect().then(resolve, reject);
    });
    return redis;
  } catch (error) {
    redis.disconnect();
    throw new UserError(`cannot reach Redis at ${name}: ${errorMessage(error) || "the connection was refused"}`);
  } finally {
    clearTimeout(timer);
  }
}
