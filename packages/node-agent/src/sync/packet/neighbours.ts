import { DOUBLE_ZERO, type Ticks } from '../../base/time.ts';
import type { Heard } from './packet.ts';

const MAX_NEIGHBOURS = 64;
const SILENT_PERIODS = 8;

interface Entry<T> {
  value: T;
  boot: number;
  hardware: Ticks;
  heardAt: Ticks;
}

/** What a node remembers of each neighbour, until that one restarts or stays silent. */
export class NeighbourTable<T> {
  private readonly entries = new Map<number, Entry<T>>();
  private readonly lifetime: number;

  constructor(
    period: number,
    private readonly create: (address: number) => T,
    window = 0,
  ) {
    this.lifetime = (SILENT_PERIODS + window) * period;
  }

  /** The sender's record, made anew if it is unknown or its timer has restarted. */
  note({ packet, sender, sfd }: Heard): T {
    let entry = this.entries.get(sender);
    if (!entry || entry.boot !== packet.boot || sfd - entry.heardAt > this.lifetime || this.wentBack(entry, packet)) {
      if (!entry && this.entries.size === MAX_NEIGHBOURS) this.dropStalest();
      entry = { value: this.create(sender), boot: packet.boot, hardware: DOUBLE_ZERO, heardAt: DOUBLE_ZERO };
      this.entries.set(sender, entry);
    }
    entry.hardware = packet.hardware;
    entry.heardAt = sfd;
    return entry.value;
  }

  get(address: number): T | undefined {
    return this.entries.get(address)?.value;
  }

  /** Drops the silent ones and returns the rest. */
  active(now: Ticks): T[] {
    const values: T[] = [];
    this.entries.forEach((entry, address) => {
      if (now - entry.heardAt > this.lifetime) this.entries.delete(address);
      else values.push(entry.value);
    });
    return values;
  }

  /** The number of active neighbours, usually without making an array. */
  countActive(now: Ticks): number {
    for (const entry of this.entries.values()) if (now - entry.heardAt > this.lifetime) return this.active(now).length;
    return this.entries.size;
  }

  /** Detects a restart that drew the same boot number. The margin of a second allows for reordered packets. */
  private wentBack(entry: Entry<T>, packet: Heard['packet']): boolean {
    return packet.hardware < entry.hardware - 1e6;
  }

  private dropStalest(): void {
    const [address] = [...this.entries].reduce((a, b) => (b[1].heardAt < a[1].heardAt ? b : a));
    this.entries.delete(address);
  }
}
