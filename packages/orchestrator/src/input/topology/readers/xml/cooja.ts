import { InputError } from '../../../../base/errors.ts';
import { quote } from '../../../../base/words.ts';
import { parseNumber, parseProbability } from '../../../../base/units.ts';
import type { ParseState } from '../common/parse-state.ts';
import { lossOf, parseValue, type Values } from '../common/values.ts';
import type { Element, ElementReader } from './element.ts';

/** A link of the directed-graph medium. These come before the motes in the file, so they are kept until the end. */
interface Edge {
  line: number;
  source?: string;
  radio?: string;
  pdr?: number;
  delayNs?: number;
}

export class CoojaReader implements ElementReader {
  private mote: { id?: string; position: Values } | undefined;
  private readonly edges: Edge[] = [];
  private readonly medium: { name: string; range?: number; tx: number; rx: number } = { name: '', tx: 1, rx: 1 };

  constructor(private readonly state: ParseState) {}

  open({ name, parent, line }: Element): void {
    // Plugins have <mote> elements too, which only point at the simulation's.
    const simulation = parent?.name === 'motetype' ? parent.parent : parent;
    if (name === 'mote' && simulation?.name === 'simulation') this.mote = { position: {} };
    if (name === 'edge' && parent?.name === 'radiomedium') this.edges.push({ line });
  }

  close(element: Element): void {
    const { name, parent, text } = element;
    if (this.mote) return this.closeInMote(element, this.mote);
    if (name === 'radiomedium') this.medium.name = text.split('.').at(-1)!;
    else if (parent?.name === 'radiomedium') this.closeInMedium(element);
    else if (name === 'plugin' || name === 'commands') this.state.ignore(name === 'plugin' ? name : 'build command');
    else if ((parent?.name === 'dest' ? parent.parent : parent)?.parent?.name === 'radiomedium')
      this.closeInEdge(element);
  }

  finish(): void {
    const { state, medium } = this;
    if (state.builder.graph.names.length === 0) throw new InputError('the <simulation> has no motes');
    if (medium.name === 'DirectedGraphMedium') return this.linkByEdges();
    if (state.options.byDistance) {
      state.format = 'Cooja simulation';
      return state.ignoreNamed('radio medium', medium.name);
    }
    const disk = medium.name.startsWith('UDGM');
    const range = state.take('range') ?? (disk ? medium.range : undefined);
    if (range === undefined) {
      throw new InputError(
        `the radio medium ${quote(medium.name)} gives no fixed range. Give one: --set topology.range=50`,
      );
    }
    state.format = `Cooja simulation, range ${range}`;
    state.builder.linkWithin(range);
    if (!disk) return state.ignoreNamed('radio medium', medium.name);
    // A perfect medium is Cooja's default, and leaves the loss to the scenario.
    if (medium.tx === 1 && medium.rx === 1) return;
    const { links, positions } = state.builder.graph;
    for (const link of links) {
      const [a, b] = [positions[link.from]!, positions[link.to]!];
      const reach = Math.min(1, Math.hypot(a.x - b.x, a.y - b.y, (a.z ?? 0) - (b.z ?? 0)) / range || 0);
      // Cooja's unit disk: reception falls with the square of the distance, to success_ratio_rx at the edge.
      const fading = medium.name === 'UDGMConstantLoss' ? 1 : reach ** 2;
      link.loss = lossOf(medium.tx * (1 - fading * (1 - medium.rx)));
    }
  }

  private closeInMote({ name, parent, text, attributes }: Element, mote: { id?: string; position: Values }): void {
    const configures = parent?.name === 'interface_config' ? parent.text.trimEnd() : '';
    if (name === 'id' && /ID$/i.test(configures)) mote.id = text;
    if (configures.endsWith('Position')) {
      for (const axis of ['x', 'y', 'z'] as const) {
        const written = name === axis ? text : attributes[axis];
        if (written !== undefined) mote.position[axis] = parseNumber(written);
      }
    }
    if (name !== 'mote') return;
    const { builder } = this.state;
    if (mote.id === undefined) throw new InputError('the mote has no <id>');
    if (builder.has(mote.id)) throw new InputError(`an earlier mote has the id ${quote(mote.id)} too`);
    const point = this.state.pointOf(mote.position);
    if (!point) throw new InputError(`the mote ${quote(mote.id)} has no position`);
    this.state.node(mote.id);
    builder.node(mote.id, point);
    this.mote = undefined;
  }

  private closeInMedium({ name, text }: Element): void {
    if (name === 'transmitting_range') {
      this.medium.range = parseNumber(text);
      if (this.medium.range < 0) throw new InputError(`the range ${quote(text)} is negative`);
    } else if (name === 'success_ratio_tx') this.medium.tx = parseProbability(text);
    else if (name === 'success_ratio_rx') this.medium.rx = parseProbability(text);
    else if (name !== 'edge') this.state.ignoreNamed('radio setting', name);
  }

  private closeInEdge({ name, text }: Element): void {
    const edge = this.edges.at(-1);
    if (!edge || name === 'dest') return;
    if (name === 'source' || name === 'radio') edge[name] = text;
    else if (name === 'ratio') edge.pdr = parseProbability(text);
    // Cooja writes 0 where no delay was set.
    else if (name === 'delay') edge.delayNs = parseValue({ role: 'delay', unit: 'us' }, text, String) || undefined;
    else this.state.ignoreNamed('radio setting', name);
  }

  private linkByEdges(): void {
    const { state } = this;
    state.format = 'Cooja simulation, directed graph';
    const addressOf = (id = ''): number => {
      if (!state.builder.has(id)) throw new InputError(`the edge names the mote ${quote(id)}, which is not there`);
      return state.node(id);
    };
    for (const { line, source, radio, pdr = 1, delayNs } of this.edges) {
      state.line = line;
      state.edge(addressOf(source), addressOf(radio), { loss: pdr === 1 ? undefined : lossOf(pdr), delayNs });
    }
  }
}
