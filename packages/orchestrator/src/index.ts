// All that programs may import from floodlab. Whatever is added here has to be kept.
export type { Firmware, Method, Parts, Protocol, ProtocolFactory } from '@floodlab/node-agent';
export { loadScenario, type RunOptions, run } from './library.ts';
export type { Summary } from './measure/summary.ts';
export type { Scenario, ScenarioInput } from './scenario/scenario.ts';
