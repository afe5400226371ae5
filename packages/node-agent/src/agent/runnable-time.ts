import { readFileSync } from 'node:fs';

/** For how long this thread has run, or waited for a processor, in ms. It is 0 where the system does not say, as only Linux does. */
export function runnableMs(): number {
  try {
    const [runNs = 0, waitNs = 0] = readFileSync('/proc/self/schedstat', 'latin1').split(' ').map(Number);
    return (runNs + waitNs) / 1e6;
  } catch {
    return 0;
  }
}
