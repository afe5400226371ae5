import { describe, expect, test } from 'vitest';
import { read, refusal } from '../../../../../../../test/support/topology-files.ts';

describe('GraphML', () => {
  const graphml = (body, keys = '', direction = 'undirected') =>
    `<?xml version="1.0"?>\n<graphml>${keys}<graph edgedefault="${direction}">\n${body}\n</graph></graphml>`;
  const NODES = '<node id="a"/><node id="b"/><node id="c"/>';

  test('finds keys by name, with their defaults', async () => {
    const keys =
      '<key id="d0" for="edge" attr.name="Loss"><default>0.1</default></key><key id="loss" attr.name="delay_us"/>';
    const edges =
      '<edge source="a" target="b"/><edge source="b" target="c"><data key="d0">20%</data><data key="loss"> 5 </data></edge>';
    const { links } = await read('a.graphml', graphml(NODES + edges, keys, 'directed'));
    expect(links).toEqual(['a>b loss=0.1', 'b>c loss=0.2 delay=5000']);
  });

  test('takes the direction of each edge, and the first of parallel ones', async () => {
    const edges =
      '<edge source="a" target="b"/><edge source="b" target="a"/><edge source="b" target="c" directed="true"/>';
    expect(await read('a.xml', graphml(NODES + edges))).toMatchObject({
      links: ['a>b', 'b>a', 'b>c'],
      ignored: ['1 repeated link (line 3)'],
    });
  });

  test('keeps the order of nodes that are declared after their edges, or in a nested graph', async () => {
    const body =
      '<edge source="K&#252;che &amp; 2" target="007"/><node id="box"><graph><node id="007"/></graph></node><node id="Küche &amp; 2"/>';
    expect(await read('a.graphml', `\n${graphml(body, '', 'directed')}`)).toMatchObject({
      names: ['007', 'Küche & 2'],
      links: ['Küche & 2>007'],
    });
  });

  test('a group is no radio, and is not linked by range', async () => {
    const keys = '<key id="x"/><key id="y"/><key id="altitude"/>';
    const at = (x) => `<data key="x">${x}</data><data key="y">0</data><data key="altitude">4</data>`;
    const body = `<node id="box">${at(1)}<graph><node id="a">${at(0)}</node></graph></node>
      <node id="empty" yfiles.foldertype="folder"/><node id="b">${at(2)}</node>`;
    expect(await read('a.graphml', graphml(body, keys), { range: 2 })).toMatchObject({
      names: ['a', 'b'],
      links: ['a>b', 'b>a'],
      notes: [expect.stringContaining('"altitude" is ignored. If it is a third axis')],
    });
  });

  test.each([
    ['none', 'none', ['a>b', 'b>a']],
    ['none', 'standard', ['a>b']],
    ['delta', 'none', ['b>a']],
    ['standard', 'standard', ['a>b', 'b>a']],
  ])("yEd's arrows %s and %s give the direction", async (source, target, links) => {
    const drawing = `<y:ArcEdge><y:Arrows source="${source}" target="${target}"/></y:ArcEdge>`;
    const body = `${NODES}<edge source="a" target="b"><data key="g">${drawing}</data></edge>`;
    const keys = '<key id="g" for="edge" yfiles.type="edgegraphics"/>';
    expect((await read('a.graphml', graphml(body, keys, 'directed'))).links).toEqual(links);
  });

  test("takes Gephi's edge type, a key inside the graph, and nan for no value", async () => {
    const body = `<key id="l" attr.name="loss"/><key id="p" attr.name="pdr"/>${NODES}
      <edge source="a" target="b" type="directed"><data key="l">0.5</data><data key="p">nan</data></edge>`;
    expect((await read('a.graphml', graphml(body))).links).toEqual(['a>b loss=0.5']);
  });

  test('places the nodes that have coordinates', async () => {
    const keys = '<key id="0" for="node" attr.name="x"/><key id="1" for="node" attr.name="y"/>';
    const body =
      '<node id="a"><data key="0">1</data><data key="1">2</data></node><node id="b"/><edge source="a" target="b"/>';
    expect((await read('a.graphml', graphml(body, keys))).positions).toEqual([{ x: 1, y: 2 }, undefined]);
  });

  test.each([
    [graphml(NODES).slice(0, -20), 'a.graphml:3: the file is cut short'],
    [graphml('<node id="a">'), 'a.graphml:4: the XML is malformed'],
    [graphml(`${NODES}<edge source="a" target="d"/>`), 'a.graphml:3: the edge names "d", but no <node>'],
    [graphml(NODES + NODES), 'a.graphml:3: the node "a" is declared twice'],
    [
      graphml(`${NODES}<node id="g"><graph/></node><edge source="a" target="g"/>`),
      ':3: the edge ends at "g", which is a group',
    ],
    [graphml('<node/>'), 'a.graphml:3: the <node> has no id'],
    [graphml('<hyperedge/>'), 'a.graphml:3: a hyperedge'],
    [graphml('</graph><graph>'), 'a.graphml:3: a second graph'],
    [graphml('<a>'.repeat(200)), 'nested deeper'],
    [graphml(`<node id="${'&amp;'.repeat(1e6)}"/>`), 'longer than the limit'],
    ['<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', 'XML entities, which are refused'],
    ['<html></html>', 'the XML begins with "html"'],
  ])('refuses a malformed file (%#)', async (text, message) => {
    expect(await refusal('a.graphml', text)).toContain(message);
  });
});

describe('Cooja', () => {
  const mote = (id, position) =>
    `<mote><interface_config>org.contikios.cooja.interfaces.Position ${position}</interface_config>
     <interface_config>org.contikios.cooja.mspmote.interfaces.MspMoteID <id>${id}</id></interface_config></mote>`;
  const simulation = (medium) => `<simconf><simulation>
    <radiomedium>org.contikios.cooja.radiomediums.${medium}</radiomedium>
    <motetype><commands>make</commands>${mote(3, '<pos x="0" y="0"/>')}</motetype>
    ${mote(1, '<x>5</x><y>0</y><z>0</z>')}${mote(2, '<x>15.0</x><y>0</y>')}
    </simulation><plugin><plugin_config><mote>0</mote></plugin_config></plugin></simconf>`;
  const DISK = 'UDGM <transmitting_range>10.0</transmitting_range>';

  test("reads both layouts of a position, and only the simulation's motes", async () => {
    expect(await read('a.csc', simulation(DISK))).toMatchObject({
      names: ['3', '1', '2'],
      links: ['1>2', '1>3', '2>1', '3>1'],
      ignored: ['1 build command (line 3)', '1 plugin (line 8)'],
    });
  });

  test('loss grows with the square of the distance', async () => {
    // At half the range 0.5 × (1 − 0.25 × 0.4) = 0.45 arrive, and at the edge 0.5 × 0.6 = 0.3.
    const ratios = '<success_ratio_tx>0.5</success_ratio_tx><success_ratio_rx>0.6</success_ratio_rx>';
    const { links } = await read('a.csc', simulation(DISK + ratios));
    expect(links).toEqual(['1>2 loss=0.7', '1>3 loss=0.55', '2>1 loss=0.7', '3>1 loss=0.55']);
  });

  test("topology.range replaces the medium's, and is needed where it has none", async () => {
    expect((await read('a.csc', simulation(DISK), { range: 5 })).links).toEqual(['1>3', '3>1']);
    expect(await refusal('a.csc', simulation('LogisticLoss'))).toContain('topology.range');
  });

  test('the directed-graph medium lists its links', async () => {
    const edge = '<edge><source>3</source><dest>Mac<radio>2</radio><ratio>0.8</ratio><delay>4</delay></dest></edge>';
    expect((await read('a.csc', simulation(`DirectedGraphMedium ${edge}`))).links).toEqual(['3>2 loss=0.2 delay=4000']);
  });

  test('refuses two motes with one id', async () => {
    expect(await refusal('a.csc', simulation(DISK).replace('<id>2', '<id>1'))).toContain('has the id "1" too');
  });
});
