import { randomUUID } from 'node:crypto';
import { Queue, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { InputError, RunError } from '../../base/errors.ts';
import { counted, printable } from '../../base/words.ts';
import { inputsOf } from '../../scenario/files/inputs.ts';
import type { Scenario } from '../../scenario/schema/scenario.ts';
import { parseExactJson } from '../executor/exact-json.ts';
import type { Executor, RunOutcome } from '../executor/executor.ts';
import { type PackedInput, packInput } from '../executor/input-files.ts';
import type { Address } from './address.ts';
import type { Reply, RunJob } from './job.ts';
import { channelOf, HEARTBEAT_MS, JOBS_PREFIX, type Member, queueName, Server } from './server.ts';

/** Enough that no thread idles, and few enough that a second study soon gets its turn. */
const JOBS_A_THREAD = 2;
/** One script, since a job moves between the two lists. */
const WAITING_OR_ACTIVE = `return { redis.call('LRANGE', KEYS[1], 0, -1), redis.call('LRANGE', KEYS[2], 0, -1) }`;

interface Pending {
  job: RunJob;
  /** The server did not have it at the last heartbeat. */
  wasMissing: boolean;
  resolve(outcome: RunOutcome | undefined): void;
  reject(error: Error): void;
}

/**
 * Runs on the workers of a queue. It alone knows what is still to do, so the server need keep nothing:
 * a job that is gone without a reply is added again, and only the first reply counts.
 */
export class QueueExecutor implements Executor {
  width = JOBS_A_THREAD;
  readonly underWay = 0;
  private readonly queue: Queue;
  /** Takes no job. It puts back those whose worker has stopped renewing their lock. */
  private readonly stallChecker: Worker;
  private readonly replies: Redis;
  private readonly pending = new Map<string, Pending>();
  private readonly packed = new Map<string, PackedInput>();
  private jobs = 0;
  private lastStatus = '';
  private closing: Promise<void> | undefined;

  static async open(
    address: Address,
    needs: Pick<Member, 'build' | 'code'>,
    say: (message: string) => void,
  ): Promise<QueueExecutor> {
    const self: Member = { role: 'study', id: randomUUID(), ...needs };
    const server = new Server(address, self, say);
    let executor: QueueExecutor | undefined;
    try {
      const reason = await server.reach();
      if (reason) throw new InputError(reason);
      executor = new QueueExecutor(server, self, address, say);
      await executor.start();
      return executor;
    } catch (error) {
      await (executor?.close() ?? server.leave());
      throw error;
    }
  }

  private constructor(
    private readonly server: Server,
    private readonly self: Member,
    private readonly address: Address,
    private readonly say: (message: string) => void,
  ) {
    const shared = { connection: server.redis, prefix: JOBS_PREFIX, skipVersionCheck: true };
    this.queue = new Queue(queueName(self), {
      ...shared,
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    this.stallChecker = new Worker(queueName(self), null, {
      ...shared,
      autorun: false,
      stalledInterval: HEARTBEAT_MS,
      maxStalledCount: Number.MAX_SAFE_INTEGER,
    });
    this.stallChecker.on('error', (error) => server.warnOnce(error));
    this.queue.on('error', (error) => server.warnOnce(error));
    this.replies = server.redis.duplicate({ autoResubscribe: false });
    this.replies.on('error', (error) => server.warnOnce(error));
    this.replies.on('message', (_, text) => this.receive(parseExactJson(text) as Reply));
  }

  async run(scenario: Scenario): Promise<RunOutcome | undefined> {
    if (this.closing) return undefined;
    const inputs = Object.entries(inputsOf(scenario)).map(([key, path]) => [key, this.pack(key, path)]);
    const job = { study: this.self.id, build: this.self.build, scenario, inputs: Object.fromEntries(inputs) };
    const id = `${this.self.id}-${this.jobs++}`;
    return new Promise((resolve, reject) => {
      this.pending.set(id, { job, wasMissing: false, resolve, reject });
      this.add(id, job);
    });
  }

  close(): Promise<void> {
    return (this.closing ??= this.leave());
  }

  async start(): Promise<void> {
    this.server.keepAlive(async (workers) => {
      this.countWorkers(workers);
      // Subscribe at each beat: a connection that only listens would not notice that it is dead or has lost its rights.
      await Promise.all([this.subscribe().catch((error: unknown) => this.failIfRefused(error)), this.addMissing()]);
    });
    await this.stallChecker.startStalledCheckTimer();
    await this.subscribe();
    this.countWorkers(await this.server.heartbeat());
  }

  private async subscribe(): Promise<void> {
    await this.server.onChannel(this.replies.subscribe(channelOf(this.self.id)));
  }

  private failIfRefused(error: unknown): void {
    if (!(error instanceof InputError)) throw error;
    for (const pending of this.pending.values()) pending.reject(error);
  }

  private pack(key: string, path: string): PackedInput {
    const name = `${key} ${path}`;
    const packed = this.packed.get(name) ?? packInput(key, path);
    if (!packed) throw new InputError(`${key}: ${path} cannot be sent to a worker, since it is not a plain file`);
    this.packed.set(name, packed);
    return packed;
  }

  private add(jobId: string, job: RunJob): void {
    this.queue.add('run', job, { jobId }).catch((error: unknown) => this.server.warnOnce(error));
  }

  private receive(reply: Reply): void {
    const pending = this.pending.get(reply.job);
    this.pending.delete(reply.job);
    if ('outcome' in reply) pending?.resolve(reply.outcome);
    else pending?.reject(new RunError(reply.refusal.split('\n').map(printable).join('\n')));
  }

  /**
   * Adds a job again if two heartbeats in a row miss it. After only one, its reply may still be on the way.
   * A server evicts key by key, so the lists decide. A listed job whose data is gone leaves them when a worker takes it.
   */
  private async addMissing(): Promise<void> {
    const { redis } = this.server;
    const lists = ['wait', 'active'].map((name) => this.queue.toKey(name));
    const listed = new Set(((await redis.eval(WAITING_OR_ACTIVE, 2, ...lists)) as string[][]).flat());
    const looks = [...this.pending].map(async ([id, pending]) => {
      const isLost = pending.wasMissing && !listed.has(id);
      pending.wasMissing = !isLost && !listed.has(id);
      if (!isLost) return;
      // BullMQ ignores a job whose data it still has.
      await redis.del(this.queue.toKey(id));
      if (this.pending.has(id)) this.add(id, pending.job);
    });
    await Promise.all(looks);
  }

  private countWorkers(workers: Member[]): void {
    const { build, code } = this.self;
    const alike = workers.filter((worker) => worker.build === build);
    const able = alike.filter((worker) => worker.code || !code);
    const threads = able.reduce((sum, worker) => sum + (worker.threads ?? 1), 0);
    this.width = JOBS_A_THREAD * Math.max(1, threads);
    const others = [...new Set(workers.map((worker) => worker.build))].filter((each) => each !== build).sort();
    const command = `floodlab worker --queue ${this.address.shown}${code ? ' --allow-code' : ''}`;
    const status = [
      able.length > 0
        ? `${counted(able.length, 'worker')} with ${counted(threads, 'thread')}`
        : `no worker takes these runs; waiting for one. Start it with: ${command}`,
      alike.length > able.length &&
        `refused by ${counted(alike.length - able.length, 'worker')} without --allow-code, which protocol.module needs`,
      others.length > 0 &&
        `refused by ${counted(workers.length - alike.length, 'worker')} of another version: ` +
          `${printable(others.join(', '))}, where this is ${build}`,
    ]
      .filter(Boolean)
      .join('\n');
    if (status !== this.lastStatus) this.say(status);
    this.lastStatus = status;
  }

  private async leave(): Promise<void> {
    const ids = [...this.pending.keys()];
    for (const pending of this.pending.values()) pending.resolve(undefined);
    this.pending.clear();
    this.replies.disconnect();
    const closed = this.stallChecker.close(true).catch(() => {});
    // A job that a worker holds cannot be removed. The worker drops it when it misses the study.
    await this.server.leave(() => Promise.all([closed, ...ids.map((id) => this.queue.remove(id))]));
    this.queue.close().catch(() => {});
  }
}
