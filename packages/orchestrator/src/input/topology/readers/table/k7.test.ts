import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { read, refusal } from '../../../../../../../test/support/topology-files.ts';

const TRACE = `{"node_count": 3, "channels": [11, 12]}
datetime,src,dst,channel,mean_rssi,pdr,tx_count
2020-01-01T10:00:00.0,0,1,11,-70,1.0,100
2020-01-01 10:01:00,0,1,11,-80,0.5,100
2020-01-01 10:01:00,0,1,12,-80,0.2,100
2020-01-01 10:02:00,1,0,11,,0,100
2020-01-01 10:03:00,1,007,,,0.9,
2020-01-01 10:04:00,007,1,11,,,100
2020-01-01 10:05:00,,,11,,1,100
`;

test('a link has its mean ratio on the channel, an empty channel means all, and 0 is no link', async () => {
  expect((await read('a.k7', TRACE, { channel: 11 })).links).toEqual(['0>1 loss=0.25', '1>007 loss=0.1']);
  expect((await read('a.k7.gz', gzipSync(TRACE), { channel: 12 })).links).toEqual(['0>1 loss=0.8', '1>007 loss=0.1']);
});

test('takes the first channel if none is chosen, and says so', async () => {
  expect(await read('trace.txt', TRACE)).toMatchObject({
    format: 'k7 trace, channel 11',
    notes: [expect.stringContaining('channels 11, 12, and 11 is used')],
  });
});

test('names the channels that there are', async () => {
  const message = await refusal('a.k7', TRACE.replace('007,,', '007,11,'), { channel: 26 });
  expect(message).toContain('no measurements on channel 26. Set topology.channel to one of 11, 12');
});

test.each([
  [TRACE.slice(0, 20), 'a.k7:1: a k7 trace begins with one line of JSON'],
  [TRACE.slice(0, TRACE.indexOf('.5,100')), 'a.k7:4: the file is cut short'],
  [TRACE.replace('pdr', 'etx'), 'a.k7:2: a k7 trace needs a header with pdr'],
  [TRACE.replace('0.5', '50'), 'a.k7:4: "50" is more than 1'],
])('refuses a damaged trace (%#)', async (text, message) => {
  expect(await refusal('a.k7', text)).toContain(message);
});
