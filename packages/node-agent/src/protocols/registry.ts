import type { ProtocolFactory } from './parts/start.ts';
import { rdcRmts } from './rdc-rmts.ts';

export const PROTOCOLS: Readonly<Record<string, ProtocolFactory>> = {
  'rdc-rmts': rdcRmts,
};
