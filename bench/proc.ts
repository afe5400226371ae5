// What Linux tells of a process. One that has just ended has nothing to tell.
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

export function childrenOf(pid: number): number[] {
  const parentOf = (other: string): number => Number(/^PPid:\s*(\d+)/m.exec(read(`/proc/${other}/status`))?.[1]);
  return readdirSync('/proc')
    .filter((entry) => /^\d+$/.test(entry) && parentOf(entry) === pid)
    .map(Number);
}

export function isAgent(pid: number): boolean {
  return read(`/proc/${pid}/cmdline`).includes('agent.cjs');
}

/** Proportional set size: shared pages are divided among the processes that share them. */
export function pssMb(pid: number): number {
  return Number(/^Pss:\s*(\d+)/m.exec(read(`/proc/${pid}/smaps_rollup`))?.[1] ?? 0) / 1024;
}

/** What each open descriptor leads to, such as `socket:[123]`. */
export function descriptorsOf(pid: number): string[] {
  const numbers = unlessGone(() => readdirSync(`/proc/${pid}/fd`)) ?? [];
  return numbers.flatMap((number) => unlessGone(() => readlinkSync(`/proc/${pid}/fd/${number}`)) ?? []);
}

function read(path: string): string {
  return unlessGone(() => readFileSync(path, 'utf8')) ?? '';
}

function unlessGone<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
