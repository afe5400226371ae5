// A protocol in WebAssembly, behind the calls of include/floodlab.h.
import type { LogicalTicks, Ticks } from '../../base/time.ts';
import type { Firmware, Outgoing, Protocol, Timer } from '../../firmware/firmware.ts';
import { CheckError, faultOf } from './wasm-faults.ts';
import { WasmMemory } from './wasm-memory.ts';
import { WasmStdio } from './wasm-stdio.ts';

const TIMERS = 8;
const FL_NOBODY = 0xffff;
const FL_NO_RSSI = -128;
/** Logical time is passed in units of 1/256 tick. */
const FRACTIONS = 256;
/** The edge of the sleep timer is passed in units of 1/32 tick. */
const EDGE_FRACTIONS = 32;
/** An `fl_sleep_reading`, without its padding. */
const SLEEP_READING_BYTES = 9;
/** Timers that fire in one tick. Beyond this, one keeps being set for a time that has passed. */
const MAX_FIRINGS = 100_000;

type Call = (...args: (number | bigint)[]) => number | bigint;
type Exports = { memory: WebAssembly.Memory } & Partial<Record<Entry | 'fl_runtime_enter', Call>>;
type Entry = `fl_on_${'boot' | 'timer' | 'transmit' | 'sent' | 'receive' | 'pulse' | 'time'}` | Helper;
type Helper = '_initialize' | 'fl_payload';
type Imports = Record<string, Record<string, (...args: number[]) => unknown>>;

/** One instance, and so one memory, for one power-on. Arguments are cut to 32 bits as they enter it. */
export class WasmProtocol implements Protocol {
  root: number | undefined;
  synced = false;
  hop = 0;
  parent: number | undefined;
  delay: number | undefined;
  minReplyDelay = 0;
  suppressedFloodId = 0;
  private exports!: Exports;
  private memory!: WasmMemory;
  private payloadAt = 0;
  private readonly stdio = new WasmStdio(() => this.memory);
  private readonly timers: (Timer | undefined)[] = [];
  private entry: Entry | undefined;
  private transmitting: Outgoing | undefined;
  private firedAt: Ticks = -1;
  private firings = 0;
  private rssi = FL_NO_RSSI;

  constructor(private readonly firmware: Firmware) {}

  /** All that a module may import. */
  imports(): Imports {
    const { firmware } = this;
    const text = (pointer: number): string => this.memory.text(pointer);
    const env: Imports[string] = {
      fl_now: () => firmware.now(),
      fl_sleep_timer: (reading) => this.readSleepTimer(reading),
      fl_timer_set: (id, at) => this.setTimer(id, at),
      fl_timer_cancel: (id) => this.cancelTimer(id, 'fl_timer_cancel'),
      fl_send: () => this.send(),
      fl_listen: (on) => this.acting('fl_listen').firmware.listen((on & 0xff) !== 0),
      fl_mute: (ticks) => this.acting('fl_mute').firmware.mute(ticks >>> 0),
      fl_random: () => Math.floor(this.acting('fl_random').firmware.random() * 2 ** 16),
      fl_rssi: () => this.rssi,
      fl_has_run_before: () => firmware.hasRunBefore,
      fl_param: (name, otherwise) => this.param(text(name), otherwise),
      fl_setting: (name) => this.setting(text(name)),
      fl_status: (root, hop, synced) => {
        this.acting('fl_status').root = addressOf(root);
        this.hop = hop;
        this.synced = synced !== 0;
      },
      fl_parent: (parent) => (this.parent = addressOf(parent)),
      fl_delay: (ticks) => (this.delay = ticks),
      fl_log: (line, value) => firmware.log(`${text(line)} ${value}`),
      fl_record: (name, value) => firmware.record(text(name), value),
      fl_fail: (why) => {
        throw new Error(`fl_fail("${text(why)}")`);
      },
      fl_min_reply_delay: (ticks) => (this.minReplyDelay = ticks >>> 0),
      fl_frame_flood: (floodId, extraReplyDelay) => {
        if (!this.transmitting) throw new Error('fl_frame_flood() outside fl_on_transmit');
        this.transmitting.floodId = floodId >>> 0;
        this.transmitting.extraReplyDelay = extraReplyDelay >>> 0;
      },
      fl_suppress_flood: (floodId) => (this.suppressedFloodId = floodId >>> 0),
      fl_runtime_fault: (what, file, line) => {
        throw new CheckError(text(what), file ? `${text(file).replace(/^\.\//, '')}:${line}` : undefined);
      },
    };
    return { env, wasi_snapshot_preview1: this.stdio.imports() };
  }

  boot(module: WebAssembly.Module): this {
    const { address, settings } = this.firmware;
    this.exports = new WebAssembly.Instance(module, this.imports()).exports as Exports;
    this.memory = new WasmMemory(this.exports.memory);
    this.call('_initialize');
    this.payloadAt = Number(this.call('fl_payload') ?? this.memory.addPage());
    this.call('fl_on_boot', address, settings.root, settings.period);
    return this;
  }

  receive(payload: Uint8Array, sender: number, sfd: Ticks, rssi?: number): void {
    this.rssi = rssi === undefined ? FL_NO_RSSI : Math.max(FL_NO_RSSI + 1, Math.min(127, rssi));
    this.memory.bytes.set(payload, this.payloadAt);
    this.call('fl_on_receive', this.payloadAt, payload.length, sender, sfd);
  }

  get pulse(): Protocol['pulse'] {
    if (!this.exports.fl_on_pulse) return undefined;
    return (captured, time) => void this.call('fl_on_pulse', captured, BigInt(Math.round(time * FRACTIONS)));
  }

  time(at: Ticks): LogicalTicks {
    return Number(this.call('fl_on_time', at)) / FRACTIONS;
  }

  /** Undefined if the module has no such function. */
  private call(entry: Entry, a: number = 0, b: number | bigint = 0, c = 0, d = 0): number | bigint | undefined {
    this.entry = entry;
    try {
      this.exports.fl_runtime_enter?.();
      return this.exports[entry]?.(a, b, c, d);
    } catch (error) {
      this.stdio.flush();
      throw faultOf(error, entry);
    }
  }

  private acting(call: string): this {
    if (this.entry === 'fl_on_time') throw new Error(`reading the clock must change nothing, but ${call}() is called`);
    return this;
  }

  private readSleepTimer(pointer: number): void {
    if (pointer === 0) throw new Error('null pointer');
    const reading = this.memory.slice(pointer, SLEEP_READING_BYTES);
    const { count, edge } = this.firmware.sleepTimer();
    const tick = Math.floor(edge);
    reading.writeUInt32LE(count >>> 0, 0);
    reading.writeUInt32LE(tick >>> 0, 4);
    reading.writeUInt8((edge - tick) * EDGE_FRACTIONS, 8);
  }

  private setTimer(id: number, at: number): void {
    this.cancelTimer(id, 'fl_timer_set');
    const now = this.firmware.now();
    // The 32 bits name the nearest such count, before or after now.
    this.timers[id] = this.firmware.setTimer(now + ((at - now) | 0), () => this.fire(id));
  }

  private cancelTimer(id: number, call: string): void {
    this.acting(call);
    if (id < 0 || id >= TIMERS) throw new Error(`timer ${id} is not one of 0 to ${TIMERS - 1}`);
    this.timers[id]?.cancel();
  }

  private fire(id: number): void {
    const now = this.firmware.now();
    this.firings = now === this.firedAt ? this.firings + 1 : 0;
    this.firedAt = now;
    if (this.firings > MAX_FIRINGS) {
      throw new Error(`endless loop in fl_on_timer: timer ${id} keeps being set for a time that has passed`);
    }
    this.call('fl_on_timer', id);
  }

  private send(): void {
    const frame: Outgoing = {
      payload: (sfd) => {
        this.transmitting = frame;
        const length = Number(this.call('fl_on_transmit', this.payloadAt, sfd));
        this.transmitting = undefined;
        return this.memory.slice(this.payloadAt, length);
      },
      done: (sent) => void this.call('fl_on_sent', Number(sent)),
      floodId: 0,
      extraReplyDelay: 0,
    };
    this.acting('fl_send').firmware.send(frame);
  }

  private param(name: string, otherwise: number): number {
    const { params } = this.firmware.settings;
    const value = params[name];
    if (!Object.hasOwn(params, name)) return otherwise;
    if (typeof value === 'string')
      throw new Error(`protocol.params.${name} is "${value}", but fl_param() needs a number`);
    return Number(value);
  }

  private setting(name: string): number {
    const { params: _params, ...settings } = this.firmware.settings;
    if (Object.hasOwn(settings, name)) return Number(settings[name as keyof typeof settings]);
    throw new Error(`"${name}" is none of the settings (${Object.keys(settings).join(', ')}) for fl_setting()`);
  }
}

function addressOf(value: number): number | undefined {
  return value === FL_NOBODY ? undefined : value;
}
