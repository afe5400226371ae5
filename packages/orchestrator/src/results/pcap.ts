import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { NS_PER_S } from '@floodlab/node-agent';
import { PACKAGE_ROOT } from '../base/package-files.ts';
import type { Observer, RunEvent } from '../events/events.ts';
import { GrowingFile, writeWhole } from './folder.ts';

const NANOSECOND_MAGIC = 0xa1b23c4d;
const LINKTYPE_IEEE802_15_4_WITHFCS = 195;
const SNAP_BYTES = 65_535;
const VERSION_2_4 = 2 + (4 << 16);

/** Where each file of the package goes in the Wireshark settings of a run folder. */
const SETTINGS = {
  'wireshark/init.lua': 'init.lua',
  'wireshark/preferences': 'preferences',
  'proto/sync.proto': 'protobuf/sync.proto',
};

/** Writes air.pcap: every frame that was sent, stamped with the true time of its SFD. */
export class Capture implements Observer {
  readonly wantsFrames = true;
  private readonly file: GrowingFile;

  constructor(folder: string) {
    // They travel with the capture, so that it can be read where floodlab is not installed.
    mkdirSync(join(folder, 'wireshark/protobuf'), { recursive: true });
    for (const [from, to] of Object.entries(SETTINGS)) {
      writeWhole(join(folder, 'wireshark', to), readFileSync(join(PACKAGE_ROOT, from), 'utf8'));
    }
    const header = words(NANOSECOND_MAGIC, VERSION_2_4, 0, 0, SNAP_BYTES, LINKTYPE_IEEE802_15_4_WITHFCS);
    this.file = new GrowingFile(join(folder, 'air.pcap'), header);
  }

  observe(event: RunEvent): void {
    if (event.type !== 'frame') return;
    const { sfdNs, frame } = event.envelope;
    const header = words(Math.floor(sfdNs / NS_PER_S), sfdNs % NS_PER_S, frame.length, frame.length);
    this.file.write(Buffer.concat([header, frame]));
  }

  close(): void {
    this.file.close();
  }
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32LE(value, 4 * index);
  return bytes;
}
