// `floodlab worker`: takes runs from a queue, and does them on this machine's threads.
import { randomUUID } from 'node:crypto';
import { once, setMaxListeners } from 'node:events';
import { mkdtempSync, realpathSync, statSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describeError } from '@floodlab/node-agent/agent';
import { type Job, Worker } from 'bullmq';
import { InputError, messageOf, RunError } from '../../base/errors.ts';
import { builtFile } from '../../base/package-files.ts';
import { counted, printable } from '../../base/words.ts';
import { choicesOf, runsUserCode } from '../../settings/protocols.ts';
import { buildModule } from '../../scenario/plan/module.ts';
import { buildId } from '../executor/build-id.ts';
import { exactJson } from '../executor/exact-json.ts';
import { ThreadExecutor } from '../executor/threads.ts';
import { InputFolder, withOwnPaths } from '../executor/input-files.ts';
import type { Address } from './address.ts';
import { type Reply, type RunJob, unpack } from './job.ts';
import { HEARTBEAT_MS, JOBS_PREFIX, type Member, queueName, Server } from './server.ts';
import type { RunOutcome } from '../executor/executor.ts';

/** Runs are on other threads, so this one is free to renew a short lock, and a killed worker is soon missed. */
const LOCK_MS = 5000;
/** A run that takes down worker after worker must not go round for ever. */
const MAX_LOST_WORKERS = 5;
/** After a restart of the server, a study needs a moment to be listed again. */
const MAX_MISSED_BEATS = 3;

export interface WorkerOptions {
  threads: number;
  allowCode: boolean;
  signal: AbortSignal;
  say(message: string): void;
}

interface KnownStudy {
  /** Aborts when the study has gone. */
  gone: AbortController;
  missedBeats: number;
  runs: number;
}

export class QueueWorker {
  private readonly self: Member;
  private readonly server: Server;
  private readonly executor: ThreadExecutor;
  private readonly inputs = new InputFolder(realpathSync(mkdtempSync(join(tmpdir(), 'floodlab-worker-'))));
  private readonly studies = new Map<string, KnownStudy>();
  /** Aborts with the reason why this worker cannot go on. */
  private readonly fatal = new AbortController();
  private builtMs = builtMs();

  constructor(
    private readonly address: Address,
    private readonly options: WorkerOptions,
  ) {
    const { threads, allowCode } = options;
    this.self = { role: 'worker', id: randomUUID(), build: buildId(), code: allowCode, threads };
    this.server = new Server(address, this.self, (message) => options.say(message));
    this.executor = new ThreadExecutor(threads);
  }

  /** Until the signal aborts. */
  async serve(): Promise<void> {
    const { self, server, options } = this;
    const end = AbortSignal.any([options.signal, this.fatal.signal]);
    const ended = once(end, 'abort');
    let workers: Worker[] = [];
    try {
      await Promise.race([this.connect(), ended]);
      if (end.aborted) return;
      server.keepAlive((studies) => this.updateStudies(studies));
      workers = (self.code ? [false, true] : [false]).map((code) => this.listen(queueName({ ...self, code })));
      options.say(
        `floodlab ${self.build} takes runs from ${this.address.shown} on ${counted(options.threads, 'thread')}`,
      );
      await ended;
      this.fatal.signal.throwIfAborted();
    } finally {
      const closed = Promise.allSettled(workers.map((worker) => worker.close()));
      await this.executor.close();
      await server.leave(() => closed);
      this.inputs.remove();
    }
  }

  /** Machines and containers start in any order, so a worker waits for its server. */
  private async connect(): Promise<void> {
    const reason = await this.server.reach();
    if (!reason) return;
    this.options.say(`${reason}; waiting for one`);
    while (!this.options.signal.aborted && (await this.server.reach()));
  }

  private listen(queue: string): Worker {
    const worker = new Worker<RunJob>(queue, (job) => this.take(job), {
      connection: this.server.redis,
      prefix: JOBS_PREFIX,
      skipVersionCheck: true,
      concurrency: this.options.threads,
      lockDuration: LOCK_MS,
      // The study checks for stalled jobs. Here the check would leave keys on an idle server.
      skipStalledCheck: true,
      runRetryDelay: HEARTBEAT_MS,
    });
    return worker.on('error', (error) => this.server.warnOnce(error));
  }

  /** A job that ends with no reply is added again by its study, if that still runs. */
  private async take(job: Job<RunJob>): Promise<void> {
    if (!this.studies.has(job.data.study)) this.addStudies(await this.server.heartbeat());
    const study = this.studies.get(job.data.study);
    if (!study || this.isReplaced()) return;
    const { signal } = study.gone;
    let reply: Reply;
    try {
      const outcome = await this.run(job, signal);
      if (!outcome || this.isReplaced()) return;
      reply = { job: job.id!, outcome };
      study.runs++;
    } catch (error) {
      this.options.say(`refused a run: ${messageOf(error).split('\n').map(printable).join('\n')}`);
      reply = { job: job.id!, refusal: `the worker on ${hostname()} refused a run: ${messageOf(error)}` };
    }
    const send = (): Promise<number> => this.server.publish(job.data.study, exactJson(reply));
    try {
      while ((await send()) === 0 && !signal.aborted) await setTimeout(HEARTBEAT_MS);
    } catch (error) {
      if (error instanceof InputError) this.fatal.abort(error);
      else this.server.warnOnce(error);
    }
  }

  private async run({ data, stalledCounter }: Job<RunJob>, signal: AbortSignal): Promise<RunOutcome | undefined> {
    const objection = this.objectionTo({ build: data.build, code: runsUserCode(data.scenario) });
    if (objection) throw new InputError(objection);
    if (stalledCounter >= MAX_LOST_WORKERS)
      throw new RunError(`${stalledCounter} workers were lost while they ran it. It may need more memory`);
    const scenario = unpack(data, this.inputs);
    // Threads inherit this build. The study has built the protocol too, so a failure means that this machine lacks a tool.
    for (const [, { module, c }] of choicesOf(scenario)) {
      if (!module) continue;
      await buildModule(module, c).catch((error: unknown) => {
        const reason = `${module} cannot be used: ${describeError(error, module)}`;
        throw new InputError(withOwnPaths(reason, scenario, data.scenario));
      });
    }
    return withOwnPaths(await this.executor.run(scenario, signal), scenario, data.scenario);
  }

  private objectionTo({ build, code }: Pick<Member, 'build' | 'code'>): string | undefined {
    if (build !== this.self.build) return `it is from version ${printable(build)}, and this is ${this.self.build}`;
    return code && !this.self.code ? 'it has a protocol.module, which needs --allow-code' : undefined;
  }

  private addStudies(listed: Member[]): void {
    for (const member of listed.filter(({ id }) => !this.studies.has(id))) {
      const gone = new AbortController();
      setMaxListeners(this.options.threads, gone.signal);
      this.studies.set(member.id, { gone, missedBeats: 0, runs: 0 });
      const objection = this.objectionTo(member);
      this.options.say(`${nameOf(member.id)} ${objection ? `is refused: ${objection}` : 'has begun'}`);
    }
  }

  private async updateStudies(listed: Member[]): Promise<void> {
    this.addStudies(listed);
    const hadStudies = this.studies.size > 0;
    for (const [id, study] of this.studies) {
      study.missedBeats = listed.some((member) => member.id === id) ? 0 : study.missedBeats + 1;
      if (study.missedBeats < MAX_MISSED_BEATS) continue;
      study.gone.abort();
      this.studies.delete(id);
      this.options.say(`${nameOf(id)} has ended, after ${counted(study.runs, 'run')} here`);
    }
    if (!hadStudies || this.studies.size > 0) return;
    this.inputs.clear();
    await this.server.tidy();
  }

  /** A new thread would load the new code, and its figures would pass for those of the old. */
  private isReplaced(): boolean {
    const nowMs = builtMs();
    if (nowMs !== this.builtMs && (nowMs === undefined || buildId() !== this.self.build))
      this.fatal.abort(new RunError('floodlab was replaced while this worker ran. Start it again'));
    this.builtMs = nowMs;
    return this.fatal.signal.aborted;
  }
}

function builtMs(): number | undefined {
  return statSync(builtFile('study-worker.js'), { throwIfNoEntry: false })?.ctimeMs;
}

function nameOf(study: string): string {
  return `study ${printable(study.slice(0, 8))}`;
}
