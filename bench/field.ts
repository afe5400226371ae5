import { mean } from 'simple-statistics';
import { floodlab } from './floodlab.ts';
import { childrenOf, isAgent, pssMb } from './proc.ts';
import { short, show } from './show.ts';
import { FIELD_SPACING } from './speed.ts';

/** Reading every agent's memory map takes time from the run. */
const SECONDS_PER_SAMPLE = 10;

/** The density of `field`. */
export async function field(nodes: number, ...args: string[]): Promise<void> {
  const topology = `topology.random={ nodes: ${nodes}, side: ${FIELD_SPACING * Math.sqrt(nodes)}, range: 30 }`;
  const sets = ['--set', topology, '--set', 'duration=6m', '--set', 'measure.warmup=4m'];
  const samples: number[][] = [];
  let seconds = 0;
  const watch = (pid: number): void => {
    if (++seconds % SECONDS_PER_SAMPLE === 0) samples.push(childrenOf(pid).filter(isAgent).map(pssMb));
  };
  const { host, globalErrorUs, syncedFraction } = (await floodlab(['run', 'field', ...sets, ...args], { watch })).json;
  // While agents start or end, fewer share the same pages.
  const whole = samples.filter((agents) => agents.length === host.processes);
  show('speed; start-up', `${short(host.speedup)} x real time; ${short(host.startupS)} s`);
  if (host.time === 'real') show('largest lag; late frames', `${short(host.maxLagMs)} ms; ${host.lateFrames}`);
  show('datagrams dropped by the host', String(host.droppedDatagrams));
  const pss = `${short(Math.max(...whole.map(mean)))} MB; ${short(Math.max(...whole.flat()))} MB`;
  show('PSS of an agent at its peak: mean; largest', whole.length > 0 ? pss : 'not measured: the run was too short');
  show('global error: mean; largest', `${short(globalErrorUs.mean)} µs; ${short(globalErrorUs.max)} µs`);
  show('synced fraction', String(syncedFraction?.toFixed(4)));
}
