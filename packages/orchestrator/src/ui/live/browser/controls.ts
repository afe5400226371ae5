import { messageOf } from '../../../base/errors.ts';
import { parseNumber } from '../../../base/units.ts';
import { call } from './io.ts';
import { element, show } from './io.ts';
import { indexesOf, readNames, writeNames } from './names.ts';
import { nodesText, paceText } from './words.ts';
import type { Action } from '../../../faults/faults.ts';
import type { LinkChange } from '../../../settings/settings.ts';

/** What to send, and what to tell the user once it is taken. */
interface Request {
  path: 'events' | 'speed' | 'pause';
  body: object;
  words: string;
}

const VERBS = { kill: 'Killing', restart: 'Restarting', partition: 'Cutting off' };

const value = (id: string): string => element<HTMLInputElement>(id).value.trim();

/** The buttons, and the selection that they act on. */
export class Controls {
  /** The roots and dead nodes as last shown. They are sent by name, since a node may be called "root" or "all". */
  present = { roots: [] as string[], dead: [] as string[] };
  /** As last shown. */
  paused = false;
  private readonly box = element<HTMLInputElement>('nodes');
  private readonly indexes: Map<string, number>;

  private readonly actions: Record<string, () => Request> = {
    killRoot: () => this.onNodes('kill', required(this.present.roots, 'There is no root just now.')),
    restartAll: () => this.onNodes('restart', required(this.present.dead, 'No node is dead.')),
    heal: () => event({ heal: 'all' }, 'Healing all partitions'),
    kill: () => this.onNodes('kill', this.selection()),
    restart: () => this.onNodes('restart', this.selection()),
    partition: () => this.onNodes('partition', this.selection()),
    pause: () => {
      const pause = this.selection();
      return event({ pause, for: value('for') }, `Pausing ${this.called(pause)} for ${value('for')}`);
    },
    allLinks: () => onLinks({}, 'all links'),
    between: () => {
      const between = this.ends();
      return onLinks({ between }, `the link between ${this.called(between)}`);
    },
    connect: () => event({ connect: this.ends() }, `Connecting ${this.called(this.ends())}`),
    noise: () => {
      const [nodes, noise] = [this.selection(), value('noise')];
      if (!noise) throw new Error('Fill in the noise, such as -60dBm.');
      return event(
        { noise, nodes, for: value('noiseFor') },
        `Jamming ${this.called(nodes)} with ${noise} for ${value('noiseFor')}`,
      );
    },
    move: () => {
      const [move, ...others] = this.selection();
      if (others.length > 0 || this.selected().size > 1) throw new Error('Select the one node to move.');
      const coordinates = value('to').match(/[^,;\s]+/g) ?? [];
      const to = required(coordinates, 'Fill in where to, such as 30, 40.').map(parseNumber);
      return event(
        { move, to, over: value('over') },
        `Moving ${this.called([move!])} to (${to.join(', ')}) over ${value('over')}`,
      );
    },
    hold: () => ({
      path: 'pause',
      body: { paused: !this.paused },
      words: this.paused ? 'Going on' : 'Paused. Faults wait until the run goes on',
    }),
    speed: () => {
      if (!value('speed')) throw new Error('Fill in a speed.');
      const speed = /^max$/i.test(value('speed')) ? null : parseNumber(value('speed'));
      return { path: 'speed', body: { speed }, words: `Now running ${paceText(speed)}` };
    },
  };

  constructor(
    private readonly names: string[],
    private readonly selectionChanged: () => void,
  ) {
    this.indexes = new Map(names.map((name, index) => [name, index]));
    this.box.addEventListener('input', selectionChanged);
    // Not `click`: the drawing may be replaced between the press and the release.
    element('topology').addEventListener('pointerdown', ({ target }) => {
      const node = (target as Element).closest('[data-node]')?.getAttribute('data-node');
      if (node) this.toggle(Number(node));
    });
    element('speed').addEventListener('keydown', ({ key }) => key === 'Enter' && void this.send(this.actions.speed!));
    element('controls').addEventListener('click', ({ target }) => {
      const { action } = (target as HTMLElement).dataset;
      if (action === 'clear') this.select([]);
      else if (action) void this.send(this.actions[action]!);
    });
  }

  selected(): Set<number> {
    return indexesOf(readNames(this.box.value), this.indexes);
  }

  private selection(): string[] {
    return required(readNames(this.box.value), 'Select a node first: click one, or type its name.');
  }

  private ends(): string[] {
    const ends = [...this.selected()].map((index) => this.names[index]!);
    if (ends.length !== 2) throw new Error('Select the two nodes at the ends of the link.');
    return ends;
  }

  private toggle(index: number): void {
    const selected = this.selected();
    if (!selected.delete(index)) selected.add(index);
    this.select([...selected]);
  }

  private select(indexes: number[]): void {
    this.box.value = writeNames(indexes.map((index) => this.names[index]!));
    this.selectionChanged();
  }

  private onNodes(kind: keyof typeof VERBS, nodes: string[]): Request {
    return event({ [kind]: nodes } as Action, `${VERBS[kind]} ${this.called(nodes)}`);
  }

  private called(nodes: string[]): string {
    return nodesText(nodes, (text) => this.indexes.has(text));
  }

  private async send(make: () => Request): Promise<void> {
    try {
      const { path, body, words } = make();
      await call(path, body);
      answer(`${words}.`, false);
    } catch (error) {
      answer(messageOf(error), true);
    }
  }
}

function event(body: Action, words: string): Request {
  return { path: 'events', body, words };
}

function answer(text: string, refused: boolean): void {
  show('answer', text);
  element('answer').classList.toggle('flag', refused);
}

function onLinks(which: LinkChange, name: string): Request {
  const filled = required(['loss', 'delay', 'jitter'].filter(value), 'Fill in loss, delay or jitter.');
  const quality = filled.map((id) => [id, value(id)]);
  const words = `Setting ${name} to ${quality.map((each) => each.join(' ')).join(', ')}`;
  return event({ links: { ...which, ...Object.fromEntries(quality) } }, words);
}

function required(items: string[], otherwise: string): string[] {
  if (items.length === 0) throw new Error(otherwise);
  return items;
}
