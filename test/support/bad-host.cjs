// Loaded into every process of a run through NODE_OPTIONS, to play a host that mistreats datagrams.
const { Socket } = require('node:dgram');

const send = Object.getOwnPropertyDescriptor(Socket.prototype, 'send').value;
let count = 0;

Socket.prototype.send = function (bytes, port, address, done) {
  count++;
  if (process.env.BAD_HOST === 'drops' && count % 7 === 0) return done?.(null, bytes.length);
  if (process.env.BAD_HOST === 'noise') {
    const otherRun = Buffer.from(bytes);
    otherRun[otherRun.length - 1] ^= 1;
    for (const junk of [Buffer.alloc(0), bytes.subarray(0, count % bytes.length), otherRun, Buffer.from('GET /')]) {
      send.call(this, junk, port, address);
    }
  }
  return send.call(this, bytes, port, address, done);
};
