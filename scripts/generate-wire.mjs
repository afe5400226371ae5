import { mkdirSync } from 'node:fs';
import { promisify } from 'node:util';
import pbjs from 'protobufjs-cli/pbjs.js';

const folder = 'packages/node-agent/src/wire/generated';
const leftOut = ['create', 'verify', 'convert', 'delimited', 'typeurl', 'service'].map((part) => `--no-${part}`);

export async function generateWire() {
  mkdirSync(folder, { recursive: true });
  await promisify(pbjs.main)([
    ...'--target static-module --wrap esm --dts --null-semantics --path proto'.split(' '),
    ...leftOut,
    '--out',
    `${folder}/messages.js`,
    'proto/sync.proto',
    'proto/control.proto',
  ]);
}
