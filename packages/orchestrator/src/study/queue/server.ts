// The connection to Redis or Valkey, and the lists of who else is using it.
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { InputError, messageOf } from '../../base/errors.ts';
import { printable } from '../../base/words.ts';
import type { Address } from './address.ts';
import { tlsFailure, tlsOptions } from './tls.ts';

/** Of all of BullMQ's keys. */
export const JOBS_PREFIX = 'floodlab:jobs';
export const HEARTBEAT_MS = 1000;

const LISTS = { worker: 'floodlab:workers', study: 'floodlab:studies' };
/** How long a member stays listed after its last heartbeat. */
const LISTED_S = 6;
const ANSWER_TIMEOUT_MS = 4000;
const LEAVE_TIMEOUT_MS = 2000;
/** Longer than any blocking command. A connection that is silent for so long is made anew. */
const SILENCE_MS = 20_000;

// Both go by the server's clock, since the members' clocks may differ.
const HEARTBEAT = `local now = redis.call('TIME')[1]
redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', now - ${LISTED_S})
redis.call('ZADD', KEYS[1], now, ARGV[1])
redis.call('EXPIRE', KEYS[1], ${LISTED_S})
return redis.call('ZRANGEBYSCORE', KEYS[2], now - ${LISTED_S}, '+inf')`;
const DELETE_IF_UNUSED = `if redis.call('ZCOUNT', KEYS[1], redis.call('TIME')[1] - ${LISTED_S}, '+inf') > 0 then return end
for i = 2, #KEYS do redis.call('DEL', KEYS[i]) end`;

export interface Member {
  role: keyof typeof LISTS;
  id: string;
  build: string;
  /** A study has a user's protocol, or a worker may run one. */
  code: boolean;
  /** Of a worker. */
  threads?: number;
}

/** A worker listens only on the queues whose jobs it may do, so that it never holds one up. */
export function queueName({ build, code }: Pick<Member, 'build' | 'code'>): string {
  return `${build}-${code ? 'code' : 'plain'}`;
}

export function channelOf(study: string): string {
  return `floodlab:replies:${study}`;
}

export class Server {
  readonly redis: Redis;
  private readonly warnings = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly address: Address,
    private readonly self: Member,
    private readonly say: (message: string) => void,
  ) {
    const { host, port, db, username, password } = address;
    this.redis = new Redis({
      host,
      port,
      db,
      username,
      password,
      tls: tlsOptions(address),
      // Commands wait for the connection to come back.
      maxRetriesPerRequest: null,
      retryStrategy: () => HEARTBEAT_MS / 2,
      socketTimeout: SILENCE_MS,
      disconnectTimeout: 100,
    });
    this.redis.on('error', (error) => this.timer && this.warnOnce(error));
  }

  /** Resolves with the reason if there is no server, and throws if there is one that turns us away. */
  async reach(): Promise<string | undefined> {
    const { redis, address } = this;
    try {
      if (redis.status !== 'ready') await once(redis, 'ready', { signal: AbortSignal.timeout(ANSWER_TIMEOUT_MS) });
      // Before it is listed: a worker that cannot reply must take no run.
      if (this.self.role === 'worker') await this.publish(this.self.id, '');
      await this.heartbeat();
      await this.checkEviction();
      return undefined;
    } catch (error) {
      if (error instanceof InputError) throw error;
      const failure = tlsFailure(error, address);
      if (failure) throw new InputError(failure);
      if (isReply(error)) throw new InputError(`the server at ${address.shown} refused: ${this.textOf(error)}`);
      const reason = Object(error).name === 'AbortError' ? 'it is silent' : (Object(error).code ?? this.textOf(error));
      const mayBeTls = ['it is silent', 'ECONNRESET'].includes(reason);
      const hint = address.tls ? 'One without TLS needs redis://' : 'One with TLS needs rediss://';
      return `no Redis or Valkey server answers at ${address.shown} (${reason})${mayBeTls ? `. ${hint}` : ''}`;
    }
  }

  /** Resolves with the number of listeners. */
  publish(study: string, text: string): Promise<number> {
    return this.onChannel(this.redis.publish(channelOf(study), text));
  }

  /** Rejects with an InputError if the user may not use the channel, which no waiting mends. */
  async onChannel<T>(command: Promise<T>): Promise<T> {
    try {
      return await command;
    } catch (error) {
      if (!isReply(error) || !messageOf(error).startsWith('NOPERM')) throw error;
      throw new InputError(
        `the server at ${this.address.shown} refused: ${this.textOf(error)}. ` +
          'Results travel by publish and subscribe, so its ACL user needs those commands and the channels &floodlab:*',
      );
    }
  }

  /** Keeps this member listed, and returns those of the other role. */
  async heartbeat(): Promise<Member[]> {
    const { role } = this.self;
    const lists = [LISTS[role], LISTS[role === 'study' ? 'worker' : 'study']];
    const others = (await this.redis.eval(HEARTBEAT, 2, ...lists, JSON.stringify(this.self))) as string[];
    return others.map((text) => JSON.parse(text));
  }

  /** Calls `onBeat` after each heartbeat, and says when the server goes silent and when it is back. */
  keepAlive(onBeat: (others: Member[]) => Promise<void>): void {
    let [isBusy, isLost, silentMs] = [false, false, 0];
    const beat = async (): Promise<void> => {
      const others = await this.heartbeat();
      if (isLost) this.say(`connected to ${this.address.shown} again`);
      [isLost, silentMs] = [false, 0];
      if (this.timer) await onBeat(others);
    };
    const lose = (): void => {
      if (!isLost && this.timer) this.say(`lost the connection to ${this.address.shown}; waiting for it`);
      isLost = true;
    };
    this.redis.on('close', lose);
    this.timer = setInterval(() => {
      if (isBusy && (silentMs += HEARTBEAT_MS) >= ANSWER_TIMEOUT_MS) lose();
      if (isBusy) return;
      isBusy = true;
      void beat()
        .catch((error: unknown) => this.warnOnce(error))
        .finally(() => (isBusy = false));
    }, HEARTBEAT_MS);
  }

  /** Tells once of each refusal by the server, and of each failure of TLS. Other errors come of a lost connection. */
  warnOnce(error: unknown): void {
    const text = isReply(error)
      ? `the server at ${this.address.shown} refused: ${this.textOf(error)}`
      : tlsFailure(error, this.address);
    if (text === undefined || this.warnings.has(text)) return;
    this.warnings.add(text);
    this.say(`warning: ${text}`);
  }

  /** Removes BullMQ's own keys, and the jobs of studies that were killed, unless a study is running. */
  async tidy(): Promise<void> {
    for await (const keys of this.redis.scanStream({ match: `${JOBS_PREFIX}:*`, count: 1000 })) {
      if (keys.length > 0) await this.redis.eval(DELETE_IF_UNUSED, keys.length + 1, LISTS.study, ...keys);
    }
  }

  /** Calls `last` and removes this member from its list. It gives up if the server does not answer. */
  async leave(last?: () => Promise<unknown>): Promise<void> {
    clearInterval(this.timer);
    this.timer = undefined;
    const signOff = async (): Promise<void> => {
      await last?.();
      await this.redis.zrem(LISTS[this.self.role], JSON.stringify(this.self));
      await this.tidy();
    };
    if (this.redis.status === 'ready')
      await Promise.race([signOff().catch(() => {}), setTimeout(LEAVE_TIMEOUT_MS, undefined, { ref: false })]);
    this.redis.disconnect();
  }

  private async checkEviction(): Promise<void> {
    // A user may lack the right to ask.
    const info = await this.redis.info('memory').catch(() => '');
    const policy = /^maxmemory_policy:([\w-]+)/m.exec(info)?.[1];
    if (policy === undefined || policy === 'noeviction') return;
    this.say(
      `warning: the server at ${this.address.shown} has the maxmemory-policy ${policy}, so it may evict jobs, ` +
        'which are then run again. Set it to noeviction',
    );
  }

  /** A server can quote the command that it refuses, password and all. */
  private textOf(error: unknown): string {
    const { password } = this.address;
    const text = messageOf(error).replace(/,? with args beginning.*/s, '');
    return printable(password ? text.replaceAll(password, '***') : text);
  }
}

function isReply(error: unknown): boolean {
  return Object(error).name === 'ReplyError';
}
