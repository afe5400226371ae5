import type { Params, Report } from '@floodlab/node-agent';
import { counted, didYouMean } from '../base/words.ts';
import type { TimedEvent } from './events.ts';
import { choicesOf, completed, runsUserCode } from '../settings/protocols.ts';
import type { Settings } from '../settings/settings.ts';

// For the whole run. Each power-on has bounds of its own, but a run can have very many.
const MAX_LOG_CHARACTERS = 200_000_000;
/** What a line's time and node add to it, roughly. */
const LINE_CHARACTERS = 50;
const MAX_RECORDS = 5_000_000;

/** Bounds what all nodes together log and record, and finds the keys of the scenario that none of them heeds. */
export class ProtocolWatch {
  private readonly paramsRead = new Set<string>();
  private slept = false;
  private ignoredPulse = false;
  private readonly left = { log: MAX_LOG_CHARACTERS, record: MAX_RECORDS };

  constructor(private readonly warn: (message: string) => void) {}

  note({ paramsRead, slept, ignoredPulse }: Report): void {
    this.slept ||= slept;
    this.ignoredPulse ||= ignoredPulse;
    for (const name of paramsRead) this.paramsRead.add(name);
  }

  /** False for an event that is to be left out. */
  admits(event: TimedEvent): boolean {
    if (event.type !== 'log' && event.type !== 'record') return true;
    if (this.left[event.type] < 0) return false;
    this.left[event.type] -= event.type === 'log' ? event.text.length + LINE_CHARACTERS : 1;
    if (this.left[event.type] >= 0) return true;
    const limit = event.type === 'log' ? counted(MAX_LOG_CHARACTERS, 'character') : counted(MAX_RECORDS, 'record');
    this.warn(
      `The protocol's output is over the limit of ${limit}. From ${Math.floor(event.atNs / 1e9)} s on it is left out.`,
    );
    return false;
  }

  /** At the end of a whole run. A sweep over such a key would otherwise show that it makes no difference. */
  warnOfIgnored(scenario: Settings): void {
    if (!runsUserCode(scenario)) return;
    if (scenario.protocol.sleep && !this.slept) {
      this.warn(
        'The protocol never switched the radio off, so protocol.sleep saved nothing. ' +
          'That takes firmware.listen(false), or fl_listen(false) in C.',
      );
    }
    if (this.ignoredPulse) {
      this.warn(
        'The protocol takes no pulses, so its time did not follow protocol.externalClock. ' +
          'That takes a method pulse, or fl_on_pulse in C.',
      );
    }
    const modules = choicesOf(scenario)
      .map(([, choice]) => completed(choice, scenario.protocol))
      .filter(({ module }) => module);
    this.warnOfUnread(Object.assign({}, ...modules.map(({ params }) => params)));
  }

  private warnOfUnread(params: Params): void {
    const lacking = [...this.paramsRead].filter((name) => !Object.hasOwn(params, name)).sort();
    for (const name of Object.keys(params)) {
      if (this.paramsRead.has(name)) continue;
      this.warn(
        `The protocol never read protocol.params.${name}, so it had no effect${didYouMean(name, lacking) || '.'}`,
      );
    }
  }
}
