import { randomInt } from 'node:crypto';

/** An overlay is a /24 by default, as is a bridge on some engines, and each machine of a swarm takes an address too. */
const FIT_BY_DEFAULT = 200;
/** The network's own address, the gateway and broadcast. */
const RESERVED = 3;
/** 10.128.0.0/9, the half of its pool that Swarm hands out last. */
const POOL_SIZE = 2 ** 23;

/** Two subnets side by side. Undefined if Docker's own choice has room. That is better, since Docker knows which subnets are taken. */
export function subnetsFor(containers: number): [string, string] | undefined {
  if (containers <= FIT_BY_DEFAULT) return undefined;
  // Enough for each container to be on a machine of its own.
  const hostBits = Math.ceil(Math.log2(2 * containers + RESERVED));
  // At random, since an engine refuses two networks that overlap.
  const first = randomInt(POOL_SIZE >> (hostBits + 1)) << (hostBits + 1);
  const subnetAt = (offset: number): string => `10.${128 + (offset >> 16)}.${(offset >> 8) & 255}.0/${32 - hostBits}`;
  return [subnetAt(first), subnetAt(first + 2 ** hostBits)];
}
