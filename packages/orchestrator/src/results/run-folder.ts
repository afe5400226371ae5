import { join } from 'node:path';
import { NOBODY } from '@floodlab/node-agent';
import type { Summary } from './summary.ts';
import type { NodeEnergy, Observer, Readings, RunEvent } from '../events/events.ts';
import type { World } from '../network/world.ts';
import { withInputs } from '../scenario/files/inputs.ts';
import { csvCell, csvNumber, csvRow } from './csv.ts';
import { GrowingFile, writeJson, writeWhole } from './folder.ts';
import { journalEntry } from '../events/journal.ts';
import type { NodeErrorsFile, StabilityRow } from '../figures/by-node/node-errors.ts';
import { USES } from '../base/power-uses.ts';
import { yamlOf } from '../base/text.ts';

/** network.json: the topology, and the flood tree at the last trigger. Numbers that name nodes are indexes into `nodes`. */
export interface NetworkFile {
  nodes: { name: string; x?: number; y?: number; state: string; parent: number | null; hop: number | null }[];
  links: [from: number, to: number][];
}

/** Rows of triggers are written when this many characters wait, and at each 'progress', four times a second. */
const BATCH_LENGTH = 4096;

/** Writes a run's rows as they come, and its summary at the end. */
export class RunFolder implements Observer {
  private readonly files: Record<'probes' | 'events' | 'errors' | 'host', GrowingFile>;
  private readonly cells: string[];
  private latest: Readings = [];
  private probeRows = '';
  private errorRows = '';
  // Each is made with its first line.
  private log: GrowingFile | undefined;
  private records: GrowingFile | undefined;

  constructor(
    private readonly folder: string,
    private readonly world: World,
  ) {
    const file = (name: string, header?: string): GrowingFile => new GrowingFile(join(folder, name), header);
    this.cells = world.network.names.map(csvCell);
    this.files = {
      probes: file('probes.csv', 'time_ns,node,root,hop,synced,logical_ns\n'),
      events: file('events.jsonl'),
      errors: file(
        'errors.csv',
        'time_ns,global_ns,local_ns,live,synced,roots,delay_estimate_ns,delay_true_ns,worst_node\n',
      ),
      host: file('host.csv', 'wall_s,time_ns,cpu_s,rss_mb\n'),
    };
  }

  observe(event: RunEvent): void {
    const { files } = this;
    if (event.type === 'progress' || event.type === 'ended') this.writeRows();
    if (event.type === 'probe') this.addProbe(event.atNs, event.readings);
    else if (event.type === 'sample') {
      const { atNs, globalErrorNs, localErrorNs, live, synced, roots, delayEstimateNs, delayTrueNs } = event;
      const delays = [delayEstimateNs, delayTrueNs].map((ns) => ns && Math.round(ns));
      const worst = event.worstNode === null ? null : this.world.network.names[event.worstNode]!;
      this.errorRows += csvRow([atNs, globalErrorNs, localErrorNs, live, synced, roots.length, ...delays, worst]);
      if (this.probeRows.length >= BATCH_LENGTH) this.writeRows();
    } else if (event.type === 'log') {
      const line = { timeNs: event.atNs, node: this.world.network.names[event.node], text: event.text };
      (this.log ??= new GrowingFile(join(this.folder, 'log.jsonl'))).write(`${JSON.stringify(line)}\n`);
    } else if (event.type === 'record') {
      this.records ??= new GrowingFile(join(this.folder, 'records.csv'), 'time_ns,node,name,value\n');
      this.records.write(csvRow([event.atNs, this.world.network.names[event.node], event.name, event.value]));
    } else if (event.type === 'energy') {
      if (event.nodes.length > 0) this.writeEnergy(event.nodes);
    } else if (event.type === 'load') {
      files.host.write(csvRow([event.wallS.toFixed(3), event.atNs, event.cpuS.toFixed(3), Math.round(event.rssMb)]));
    } else {
      const entry = journalEntry(event, this.world.network.names);
      if (entry) files.events.write(`${JSON.stringify(entry)}\n`);
    }
  }

  finish(summary: Summary | undefined): void {
    for (const file of Object.values(this.files)) file.close();
    this.log?.close();
    this.records?.close();
    if (!summary) return;
    writeJson(join(this.folder, 'summary.json'), summary);
    writeWhole(join(this.folder, 'replay.yaml'), yamlOf(withInputs(summary.scenario, summary.inputs)));
    writeWhole(join(this.folder, 'network.json'), `${JSON.stringify(this.network())}\n`);
  }

  private addProbe(atNs: number, readings: Readings): void {
    const { cells } = this;
    const time = `${csvNumber(atNs)},`;
    for (let node = 0; node < readings.length; node++) {
      const reading = readings[node];
      if (!reading) continue;
      const { root, hop, synced, logicalNs } = reading;
      const tree = root >= 0 && root < cells.length ? `${cells[root]},${hop === NOBODY ? '' : hop}` : ',';
      this.probeRows += `${time}${cells[node]},${tree}${synced ? ',1,' : ',0,'}${csvNumber(logicalNs)}\n`;
    }
    this.latest = readings;
  }

  private writeEnergy(nodes: NodeEnergy[]): void {
    const write = (name: string, header: string[], cells: (node: NodeEnergy) => (number | null)[]): void => {
      const rows = nodes.map((each) => csvRow([this.world.network.names[each.node]!, ...cells(each)]));
      writeWhole(join(this.folder, name), csvRow(['node', ...header]) + rows.join(''));
    };
    write('energy.csv', ['mw', 'duty_cycle', 'send_share'], ({ mw, dutyCycle, sendShare }) => [
      mw,
      dutyCycle,
      sendShare,
    ]);
    write('power.csv', [...USES.map((use) => `${use}_mw`), 'life_days'], ({ useMw, lifeDays }) => [
      ...USES.map((use) => useMw[use]),
      lifeDays,
    ]);
  }

  private writeRows(): void {
    const { files, probeRows, errorRows } = this;
    this.probeRows = this.errorRows = '';
    if (probeRows) files.probes.write(probeRows);
    if (errorRows) files.errors.write(errorRows);
  }

  private network(): NetworkFile {
    const { names } = this.world.network;
    const nodes = names.map((name, node) => {
      const { parent, hop } = placeInTree(this.latest[node], names);
      return { name, ...this.world.positionOf(node), state: this.world.state(node), parent, hop };
    });
    return { nodes, links: this.world.usableLinks() };
  }
}

export function writeNodeFiles(folder: string, stability: StabilityRow[], errors: NodeErrorsFile): void {
  const rows = stability.map(({ tauS, mtieUs, tdevUs }) => csvRow([tauS, mtieUs, tdevUs]));
  writeWhole(join(folder, 'stability.csv'), `tau_s,mtie_us,tdev_us\n${rows.join('')}`);
  writeWhole(join(folder, 'node-errors.json'), `${JSON.stringify(errors)}\n`);
}

/** Null where a node has no parent or no root. */
export function placeInTree(reading: Readings[number], names: string[]): Record<'parent' | 'hop', number | null> {
  return {
    parent: reading && reading.parent in names ? reading.parent : null,
    hop: reading && reading.root in names && reading.hop !== NOBODY ? reading.hop : null,
  };
}
