import { gzipSync } from 'node:zlib';
import { createElement, stringify } from '@ts-graphviz/ast';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { linkText, read } from '../../../../../../test/support/topology-files.ts';
import { InputError } from '../../../base/errors.ts';

const SETTINGS = { seed: 7, numRuns: 100 };

const name = fc.oneof(
  fc.constantFrom('007', '7', '1e3', 'no', 'Küche 2', 'node', 'x', '00:12:4b:00', '__proto__', 'a--b', '#1', '1,5'),
  fc
    .string({ unit: fc.constantFrom(...'abXY019 _-.,;|#%"\'<>&/{}üé€'.split('')), minLength: 1, maxLength: 8 })
    .filter((text) => text === text.trim()),
);
const graphs = fc.uniqueArray(name, { minLength: 2, maxLength: 12 }).chain((names) => {
  const node = fc.nat(names.length - 1);
  const link = fc.record({ from: node, to: node, percent: fc.nat(99), delayNs: fc.integer({ min: 1, max: 999_999 }) });
  const pair = ({ from, to }) => Math.min(from, to) * 100 + Math.max(from, to);
  const point = fc.record({ x: fc.integer({ min: -40, max: 40 }), y: fc.integer({ min: -40, max: 40 }) });
  return fc.record({
    names: fc.constant(names),
    links: fc.uniqueArray(
      link.filter(({ from, to }) => from !== to),
      { minLength: 1, maxLength: 30, selector: pair },
    ),
    quarters: fc.array(point, { minLength: names.length, maxLength: names.length }),
    directed: fc.boolean(),
  });
});
const savings = fc
  .tuple(
    fc.constantFrom('utf8', 'utf16le', 'utf16be', 'win1252'),
    fc.boolean(),
    fc.constantFrom('\n', '\r\n', '\r'),
    fc.boolean(),
  )
  .map(([encoding, addBOM, lineEnd, zipped]) => (text) => {
    const bytes = iconv.encode(text.replaceAll('\n', lineEnd), encoding, { addBOM });
    return zipped ? gzipSync(bytes) : bytes;
  });
const separators = fc.constantFrom(',', ';', '\t', ' ');

const cell = (text) => (/^[\w.]+$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`);
const xml = (text) => text.replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
const table = (rows, separator) => {
  const number = (value) => (separator === ';' ? String(value).replace('.', ',') : String(value));
  const written = (value) => (typeof value === 'number' ? number(value) : cell(value));
  return rows.map((row) => `${row.map(written).join(separator)}\n`).join('');
};

function listedLinks({ names, links, directed }) {
  const forth = links.map((link) => ({ ...link, loss: link.percent / 100 }));
  const back = directed ? [] : forth.map((link) => ({ ...link, from: link.to, to: link.from }));
  return [...forth, ...back].map((link) => linkText(names, link)).sort();
}

/** Every pair is compared, in whole quarters of a metre, with a range of 10 m. */
function linksInRange({ names, quarters }) {
  const near = (a, b) => a !== b && (a.x - b.x) ** 2 + (a.y - b.y) ** 2 <= 40 ** 2;
  return quarters
    .flatMap((a, from) => quarters.flatMap((b, to) => (near(a, b) ? [linkText(names, { from, to })] : [])))
    .sort();
}

function dot({ names, links, directed }) {
  const literal = (value) => createElement('Literal', { value, quoted: true }, []);
  const attribute = (key, value) => createElement('Attribute', { key: literal(key), value: literal(value) }, []);
  const end = (node) => createElement('NodeRef', { id: literal(names[node]) }, []);
  const statements = [
    ...names.map((id) => createElement('Node', { id: literal(id) }, [])),
    ...links.map(({ from, to, percent, delayNs }) =>
      createElement('Edge', { targets: [end(from), end(to)] }, [
        attribute('loss', `${percent}%`),
        attribute('delay', `${delayNs}ns`),
      ]),
    ),
  ];
  return stringify(createElement('Graph', { directed, strict: false }, statements));
}

/** Each gives a file's name, its text, the options to read it with, and the links that it holds. */
const WRITERS = {
  'an edge list': (graph, separator) => {
    const { names, links, directed } = graph;
    const rows = links.map(({ from, to, percent, delayNs }) => [names[from], names[to], percent / 100, delayNs / 1000]);
    const text = table([['from', 'to', 'loss', 'delay_us'], ...names.map((node) => [node, node]), ...rows], separator);
    return ['a.csv', text, directed ? { directed } : {}, listedLinks(graph)];
  },
  positions: (graph, separator) => {
    const rows = graph.quarters.map(({ x, y }, node) => [graph.names[node], x / 4, y / 4]);
    const header = graph.directed ? [['name', 'x', 'y']] : [];
    return ['a.txt', table([...header, ...rows], separator), { range: 10 }, linksInRange(graph)];
  },
  DOT: (graph) => ['a.gv', dot(graph), {}, listedLinks(graph)],
  GraphML: (graph) => {
    const names = graph.names.map(xml);
    const edges = graph.links.map(
      ({ from, to, percent, delayNs }) =>
        `<edge source="${names[from]}" target="${names[to]}"><data key="a">${(100 - percent) / 100}</data><data key="b">${delayNs}</data></edge>\n`,
    );
    const text = `<graphml><key id="a" attr.name="pdr"/><key id="b" attr.name="delay_ns"/>
      <graph edgedefault="${graph.directed ? 'directed' : 'undirected'}">
      ${names.map((id) => `<node id="${id}"/>\n`).join('')}${edges.join('')}</graph></graphml>`;
    return ['a.graphml', text, {}, listedLinks(graph)];
  },
  Cooja: (graph) => {
    const motes = graph.quarters.map(
      ({ x, y }, node) => `<mote><interface_config>Position<pos x="${x / 4}" y="${y / 4}"/></interface_config>
        <interface_config>MoteID<id>${xml(graph.names[node])}</id></interface_config></mote>\n`,
    );
    const medium = '<radiomedium>UDGM<transmitting_range>10</transmitting_range></radiomedium>';
    return ['a.csc', `<simconf><simulation>${medium}${motes.join('')}</simulation></simconf>`, {}, linksInRange(graph)];
  },
  k7: ({ names, links }, separator) => {
    const rows = [
      ['datetime', 'src', 'dst', 'channel', 'pdr'],
      ...names.map((node) => ['2020', node, node, 12, 1]),
      ...links.map(({ from, to, percent }) => ['2020', names[from], names[to], 11, (100 - percent) / 100]),
    ];
    const expected = listedLinks({
      names,
      links: links.map((link) => ({ ...link, delayNs: undefined })),
      directed: true,
    });
    return ['a.k7', `{"channels": [11, 12]}\n${table(rows, separator)}`, { channel: 11 }, expected];
  },
};

test.each(Object.entries(WRITERS))('random graphs come back from %s, however it is saved', async (_, write) => {
  await fc.assert(
    fc.asyncProperty(graphs, separators, savings, async (graph, separator, saved) => {
      const [file, text, options, links] = write(graph, separator);
      expect(await read(file, saved(text), options)).toMatchObject({ names: graph.names, links });
    }),
    SETTINGS,
  );
});

test.each(Object.entries(WRITERS))('damage to %s gives a graph or a message, never a crash', async (_, write) => {
  const junk = fc.string({ unit: fc.constantFrom(...'"<>{}[]/#,;\n\t -=&0a'.split('')), maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(graphs, separators, fc.nat(), fc.nat(60), junk, async (graph, separator, at, length, inserted) => {
      const [file, text, options] = write(graph, separator);
      const damaged = text.slice(0, at % text.length) + inserted + text.slice((at % text.length) + length);
      await read(file, damaged, options).catch((error) => expect(error).toBeInstanceOf(InputError));
    }),
    SETTINGS,
  );
});

test.each(['DOT', 'GraphML', 'Cooja'])('%s that is cut anywhere is refused', async (format) => {
  await fc.assert(
    fc.asyncProperty(graphs, fc.nat(), async (graph, at) => {
      const [file, text] = WRITERS[format](graph);
      await expect(read(file, text.slice(0, at % text.trimEnd().length))).rejects.toThrow(InputError);
    }),
    SETTINGS,
  );
});
