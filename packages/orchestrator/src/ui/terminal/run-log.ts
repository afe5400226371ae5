// What standard error says while a run goes on.
import type { Observer, RunEvent, Sample } from '../../events/events.ts';
import type { Session } from '../../engine/session.ts';
import { journalEntry } from '../../events/journal.ts';
import type { Progress } from './progress.ts';
import { type Moment, MomentFinder } from '../text/moments.ts';
import { clockTime, wholePercent, timeSpan } from '../../base/format.ts';

const PROGRESS_STEPS = 10;
const MAX_SILENCE_MS = 60_000;
/** Faults and root changes are limited separately, so that a large election cannot crowd out a fault. */
const LINES_PER_WINDOW = 20;
const WINDOW_MS = 10_000;
const PLURALS = { fault: 'faults', root: 'changes of root' };

export function showProgress({ plan, mode }: Session, progress: Progress, folder: string): Observer {
  // An attached run is watched through a log, such as a container's, where no bar can be drawn.
  const logged = mode.fleet === 'attach' && !process.stderr.isTTY;
  const log = logged ? new RunLog(plan.network.names, plan.durationNs, (line) => progress.say(line)) : undefined;
  let started = false;
  let errorNs: number | null = null;
  return {
    observe(event) {
      log?.observe(event);
      if (event.type === 'warning') progress.say(`warning: ${event.message}`);
      else if (event.type === 'notice') progress.say(event.message);
      else if (event.type === 'started') {
        started = true;
        if (mode.fleet === 'process' && mode.time === 'real')
          progress.say(`The nodes' pids are in ${folder}/events.jsonl`);
      } else if (event.type === 'sample') errorNs = event.globalErrorNs ?? errorNs;
      else if (event.type === 'progress') {
        const error = errorNs === null ? '' : `error ${timeSpan(errorNs)}`;
        const times = `${clockTime(event.atNs / 1e9)} of ${plan.scenario.duration}`;
        progress.update(event.atNs / plan.durationNs, `${times}  ${started ? error : 'starting'}`);
      }
    },
  };
}

/** Progress, faults and elections as lines, in order of true time, at a rate that a reader can follow. */
export class RunLog implements Observer {
  private readonly finder = new MomentFinder();
  private readonly windows = new Map<Moment['kind'], { endMs: number; lines: number }>();
  private step = 0;
  private progressMs: number | undefined;

  constructor(
    private readonly names: readonly string[],
    private readonly durationNs: number,
    private readonly say: (line: string) => void,
    private readonly wallMs: () => number = () => performance.now(),
  ) {}

  observe(event: RunEvent): void {
    // Not on 'progress' events, whose time runs ahead of the faults and elections that have been logged.
    if (event.type === 'sample') this.logProgress(event);
    const moment = this.finder.next(journalEntry(event, this.names));
    if (moment) this.logMoment(moment);
  }

  private logProgress({ atNs, live, synced, globalErrorNs }: Sample): void {
    const step = Math.floor((PROGRESS_STEPS * atNs) / this.durationNs);
    const nowMs = this.wallMs();
    this.progressMs ??= nowMs;
    if (step === this.step && nowMs - this.progressMs < MAX_SILENCE_MS) return;
    this.step = step;
    this.progressMs = nowMs;
    const error = globalErrorNs === null ? '' : `, error ${timeSpan(globalErrorNs)}`;
    const done = wholePercent(atNs / this.durationNs);
    this.say(`${clockTime(atNs / 1e9)}  ${done} done, ${synced} of ${live} live nodes synced${error}`);
  }

  private logMoment({ atS, kind, text }: Moment): void {
    const nowMs = this.wallMs();
    const last = this.windows.get(kind);
    const window = last && nowMs < last.endMs ? last : { endMs: nowMs + WINDOW_MS, lines: 0 };
    this.windows.set(kind, window);
    window.lines++;
    if (window.lines <= LINES_PER_WINDOW) this.say(`${clockTime(atS)}  ${text}`);
    else if (window.lines === LINES_PER_WINDOW + 1)
      this.say(`${clockTime(atS)}  more ${PLURALS[kind]} than this log shows: see events.jsonl`);
  }
}
