// The protocols that a scenario names: its own, those of its overrides, and those that restarts bring.
import { dirname, join, relative, sep } from 'node:path';
import { PROTOCOLS } from '@floodlab/node-agent';
import type { ProtocolChoice, Settings } from './settings.ts';

type WithProtocols = Pick<Settings, 'protocol'> & { events?: { protocol?: ProtocolChoice }[] };

/** Each with the path of its key. The scenario's own comes first. */
export function choicesOf({ protocol, events = [] }: WithProtocols): [path: (string | number)[], ProtocolChoice][] {
  const choices: ReturnType<typeof choicesOf> = [[['protocol'], protocol]];
  for (const [index, each] of (protocol.overrides ?? []).entries())
    choices.push([['protocol', 'overrides', index], each]);
  for (const [index, event] of events.entries())
    if (event.protocol) choices.push([['events', index, 'protocol'], event.protocol]);
  return choices;
}

/** What the choice leaves open is taken from the scenario's own protocol. */
export function completed(choice: ProtocolChoice, own: ProtocolChoice): ProtocolChoice {
  const namesOne = (choice.name ?? choice.module) !== undefined;
  const { name, module, c } = namesOne ? choice : own;
  return { name, module, c, params: namesOne ? (choice.params ?? {}) : { ...own.params, ...choice.params } };
}

export function runsUserCode(scenario: WithProtocols): boolean {
  return choicesOf(scenario).some(([, { module }]) => module !== undefined);
}

export function isSlowFlooding(scenario: WithProtocols): boolean {
  return choicesOf(scenario).some(([, { name = '' }]) => PROTOCOLS[name]?.flooding === 'slow');
}

export function labelOfChoice({ name, module = '' }: ProtocolChoice): string {
  return name ?? module.replace(/^.*[\\/]/, '');
}

export function protocolLabel(scenario: WithProtocols): string {
  const labels = choicesOf(scenario).map(([, choice]) => labelOfChoice(choice));
  return [...new Set(labels.filter(Boolean))].join(' + ');
}

/** The same protocol in a copy of its tree, where its module is at `module`. */
export function movedTo(choice: ProtocolChoice, module: string): ProtocolChoice {
  const { c } = choice;
  if (!c) return { ...choice, module };
  const moved = (path: string): string =>
    join(dirname(module), relative(dirname(choice.module!), path)).replaceAll(sep, '/');
  const paths = {
    ...(c.sources && { sources: c.sources.map(moved) }),
    ...(c.include && { include: c.include.map(moved) }),
  };
  return { ...choice, module, c: { ...c, ...paths } };
}
