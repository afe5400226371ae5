import type { TrueNs } from '../base/time.ts';
import type { Params } from '../firmware/firmware.ts';
import type { Report } from './messages.ts';

// For each power-on. All of it together fits one control message, so no fleet has to drop what another keeps.
const MAX_LINES = 10_000;
const MAX_LINE_CHARACTERS = 2000;
const MAX_CHARACTERS = 2_000_000;
const MAX_RECORDS = 100_000;
const MAX_RECORD_NAMES = 32;
const MAX_NAME_BYTES = 40;
const MAX_PARAMS_NOTED = 256;

/** Puts a protocol's log, its records and the names of the parameters that it reads into the report, within bounds. */
export class ProtocolOutput {
  private lines = 0;
  private characters = 0;
  private logIsFull = false;
  private records = 0;
  private readonly recordNames = new Map<string, string>();
  private readonly paramsRead = new Set<string>();

  constructor(
    private readonly nowNs: () => TrueNs,
    private readonly report: () => Report,
  ) {}

  /** `printed` is for a line that came by the console. */
  log(line: string, printed: boolean): void {
    if (this.logIsFull) return;
    const text = wellFormed(line.slice(0, MAX_LINE_CHARACTERS));
    this.characters += text.length;
    if (++this.lines <= MAX_LINES && this.characters <= MAX_CHARACTERS) return this.add(text, printed);
    this.logIsFull = true;
    const limit = this.lines > MAX_LINES ? `${MAX_LINES} lines` : `${MAX_CHARACTERS} characters`;
    this.add(`(over ${limit}: the rest is left out)`, printed);
  }

  record(given: string, value: unknown): void {
    const name = this.recordNames.get(given) ?? this.addName(given);
    if (typeof value !== 'number' || !Number.isFinite(value)) {
      this.log(`(${name} is ${String(value)}, which is not recorded)`, false);
    } else if (++this.records <= MAX_RECORDS) {
      this.report().records.push({ atNs: this.nowNs(), name, value });
    } else if (this.records === MAX_RECORDS + 1) this.add(`(over ${MAX_RECORDS} records: the rest is left out)`, true);
  }

  /** Also notes names that the scenario lacks: one of them may be what a mistyped key meant. */
  watched(params: Params): Params {
    if (Object.keys(params).length === 0) return params;
    const note = (name: string | symbol): void => {
      if (typeof name !== 'string' || this.paramsRead.has(name)) return;
      const isFull = this.paramsRead.size >= MAX_PARAMS_NOTED || name.length > MAX_LINE_CHARACTERS;
      if (isFull && !Object.hasOwn(params, name)) return;
      this.paramsRead.add(name);
      this.report().paramsRead.push(wellFormed(name));
    };
    return new Proxy(params, {
      get(target, name) {
        note(name);
        return Reflect.get(target, name);
      },
      has(target, name) {
        note(name);
        return name in target;
      },
    });
  }

  private addName(given: string): string {
    if (given === '' || Buffer.byteLength(given) > MAX_NAME_BYTES) {
      throw new Error(`a record's name must have 1 to ${MAX_NAME_BYTES} bytes, unlike "${given.slice(0, 60)}"`);
    }
    if (this.recordNames.size === MAX_RECORD_NAMES) {
      throw new Error(`"${given}" is over the limit of ${MAX_RECORD_NAMES} names of records`);
    }
    const name = wellFormed(given);
    this.recordNames.set(given, name);
    return name;
  }

  private add(text: string, printed: boolean): void {
    this.report().log.push({ atNs: this.nowNs(), text, printed });
  }
}

/** Replaces lone surrogates as a control message would, so that every fleet gives the same text. */
function wellFormed(text: string): string {
  return Buffer.from(text).toString();
}
