// All that programs may import from floodlab. Whatever is added here has to be kept.
export type { Firmware, Method, Parts, Protocol, ProtocolFactory, Servo, Toolkit } from '@floodlab/node-agent';
export { InputError, RunError } from '../base/errors.ts';
export { loadScenario, type RunOptions, run } from './run.ts';
export { fuzz, sweep } from './studies.ts';
export type { FuzzOptions, FuzzResult, RunControl, SweepOptions, WatchedEvent } from './types.ts';
export type { SweepResult } from '../results/studies.ts';
export type { Summary } from '../results/summary.ts';
export type { Scenario, ScenarioInput } from '../scenario/schema/scenario.ts';
