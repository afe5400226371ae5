// The package's exports that do IO.
export type { AirSetup, AirStatus, Endpoint, FromAgent, Go, Hello, ToAgent } from '../wire/control.ts';
export { fromAgent, toAgent, WIRE_VERSION } from '../wire/control.ts';
export { serveNode } from './agent.ts';
export { Transport } from './transport.ts';
export { Connection } from './connection.ts';
export { ControlChannel } from './control-channel.ts';
export { ipv4Interfaces } from './air-interface.ts';
export { DEAD_AFTER_BEACONS } from './air-monitor.ts';
export { RealTimeDriver, STALL_MS } from './real-time-driver.ts';
export { checkProtocol, describeError, loadProtocol } from './modules/load-protocol.ts';
export { monotonicMs } from './shared-clock.ts';
export { SINK } from './incarnation.ts';
export { advanceMote, withTimeout } from './modules/supervise.ts';
