// What each key of a scenario means, for the JSON Schema. A test fails for a key that is missing here, or is only here.

/** By dotted key. A list adds nothing to the path of its items' keys. */
export const DESCRIPTIONS: Readonly<Record<string, string>> = {
  $schema: 'Tells an editor where this JSON Schema is. floodlab ignores it.',
  extends:
    'The scenario to start from: a shipped name, such as paper-testbed, or a path. Maps merge key by key, while lists and the whole of topology are replaced.',
  root: 'The name of the configured root, whose time the network follows. Unless set, it is the first node.',
  duration: "How long the run lasts in the network's own time, such as 20m or 1h30m. The limit is 30 days.",
  seed: 'The seed of every random draw. The same scenario and seed give the same results.',

  topology: 'The nodes and the links between them. Give one of line, ring, star, grid, tree, random, edges and file.',
  'topology.line': 'A line of this many nodes, named 0, 1 and so on.',
  'topology.ring': 'A ring of this many nodes, named 0, 1 and so on.',
  'topology.star': 'A star of this many nodes, whose hub is node 0.',
  'topology.grid':
    'A grid of columns by rows, such as 5x5. Its nodes are numbered row by row, and have up to four neighbours each.',
  'topology.tree': 'A tree whose nodes are numbered level by level.',
  'topology.tree.nodes': 'The number of nodes in the tree.',
  'topology.tree.fanout': 'The number of children that each node has.',
  'topology.random': 'Nodes that are placed at random on a square.',
  'topology.random.nodes': 'The number of nodes to place.',
  'topology.random.side': 'The side of the square, in metres.',
  'topology.random.range':
    'Nodes that are at most this many metres apart are linked. Leave it out with radio.pathLoss.',
  'topology.random.seed': "Keeps the placement and the shadowing the same, whatever the run's seed.",
  'topology.edges': 'A list of two-way links, such as [[a, b], [b, c]]. An entry such as [d] is a node with no link.',
  'topology.file': 'The path of a file of links or positions, relative to the scenario file. Its format is detected.',
  'topology.range':
    "For a file of positions, links every two nodes that are at most this far apart, in the file's unit. radio.pathLoss takes its place.",
  'topology.channel': "The channel to use from a k7 trace. Unless set, it is the trace's first.",
  'topology.columns':
    'Says what each column of a table holds, in place of a header, such as [from, to, ignore, loss_percent].',
  'topology.directed': 'Whether each row of an edge list is a link in one direction only.',
  'topology.seed':
    "Holds the site still while the run's seed varies. The shadowing and the places of a random topology are drawn from it.",

  mobility: 'Makes nodes follow a movement file, which can also stand for the topology. It needs radio.pathLoss.',
  'mobility.file': 'The path of the movement file, which may be gzipped.',
  'mobility.match':
    "Whether the file's nodes are the topology's names, or count its nodes from 0. Unless set, the file's format decides.",
  'mobility.repeat': "Whether Cooja's positions.dat starts over at its end. No other format takes this key.",

  protocol: 'The time synchronisation protocol that the nodes run, and its settings.',
  'protocol.name': 'The built-in protocol to run. Give either this or module.',
  'protocol.module': 'The path of your own protocol: a .ts, .mjs, .c or .wasm file, which is run with all your rights.',
  'protocol.period': 'The time between two rounds of synchronisation.',
  'protocol.burst': 'The number of packets in a burst, which the paper calls N.',
  'protocol.window': "How many of a neighbour's bursts the skew estimate spans. The paper calls it W.",
  'protocol.forward': 'The shortest and the longest random wait between hearing a burst and passing it on.',
  'protocol.spread':
    'Widens the wait before forwarding where nodes have many neighbours, so that fewer frames collide.',
  'protocol.priorDelay': 'The link delay that is assumed by the protocols that do not measure it.',
  'protocol.election': 'Whether the nodes elect a new root when theirs is lost. If false, the root is fixed.',
  'protocol.externalClock': 'Whether the configured root follows a pulse of true time each second.',
  'protocol.float32': 'Whether skews are rounded to single precision.',
  'protocol.sleep':
    'Whether the radio is off between rounds. Of the built-in protocols, only those with rapid flooding can sleep.',
  'protocol.params':
    'Up to 100 numbers, booleans and texts for your own protocol, or the parameters of a built-in one.',
  'protocol.c': 'How a module in C is compiled. It goes only with a module that is a .c file.',
  'protocol.c.sources': 'The paths of further C files, which are compiled and linked with the module.',
  'protocol.c.include': 'The folders in which the compiler looks for headers.',
  'protocol.c.defines': 'Macros and their values, such as { N: 5 }. One without a value is defined as 1.',
  'protocol.c.checks': 'Whether the code is compiled with run-time checks for undefined behaviour.',
  'protocol.overrides':
    'Gives some nodes another protocol or other parameters, such as [{ nodes: [12-24], name: rmts }].',
  'protocol.overrides.nodes': 'The nodes that run this protocol: a name, a range such as 12-24, or a list of those.',
  'protocol.overrides.name': 'The built-in protocol that these nodes run. Give either this or module.',
  'protocol.overrides.params':
    "The parameters for these nodes. Without name or module, they are laid over those of the scenario's protocol.",

  clock: "The nodes' crystals, and when the nodes power on.",
  'clock.skew': "Each main crystal's frequency is off by up to this much, in ppm or ppb.",
  'clock.wander': "The standard deviation of the random step that a crystal's frequency takes each second.",
  'clock.boot': 'Each node powers on at a random moment within this time from the start.',
  'clock.sleepTimer':
    'The tuning fork crystal that keeps time while a node sleeps. With main, the main crystal keeps running instead, and draws its current.',
  'clock.sleepTimer.skew': "Each tuning fork's frequency is off by up to this much.",
  'clock.overrides':
    'Exact values for some nodes in place of drawn ones, such as [{ node: 3, skew: -20ppm, boot: 2m }].',
  'clock.overrides.node': 'The nodes that get these values: a name, a range such as 12-24, or a list of those.',
  'clock.overrides.skew': 'The exact frequency error of their main crystals, with its sign.',
  'clock.overrides.boot': 'The exact time at which they power on.',

  radio: 'The radio model, the access to the channel, and the currents that a node draws.',
  'radio.model': 'With links, the topology says who hears whom. With physical, signal strength decides.',
  'radio.csma':
    'The form of IEEE 802.15.4 CSMA-CA by which a node waits for a clear channel. With off, it does not wait.',
  'radio.interference':
    'With neighbours, only linked nodes disturb each other. With everyone, all frames share one air and the topology only filters them, which the physical model refuses.',
  'radio.power': 'The transmit power of every node that has no override. It needs the physical model.',
  'radio.noise':
    'The noise at every receiver. The default gives a sensitivity of -97 dBm. It needs the physical model.',
  'radio.cca':
    'The channel is busy if the mean power during a clear channel assessment is at least this, noise included. It needs the physical model.',
  'radio.pathLoss':
    'Works out attenuation from distance, so that any two nodes with positions may be a link and no range is used. Write {} for its defaults. It needs the physical model.',
  'radio.pathLoss.at1m': 'The attenuation at a distance of one metre.',
  'radio.pathLoss.exponent': 'The path loss exponent. Each tenfold distance adds ten times this many dB.',
  'radio.shadowing':
    'The standard deviation of a fixed attenuation that is drawn for each pair of nodes, cut off at 4 deviations. It needs the physical model.',
  'radio.fading':
    'An attenuation for each pair of nodes that is drawn anew from time to time. It needs the physical model.',
  'radio.fading.sigma': 'The standard deviation of each draw.',
  'radio.fading.every':
    "How often a pair's fading is drawn anew, each pair at its own moment. With 1ms, every frame has its own.",
  'radio.overrides':
    'Gives nodes a transmit power of their own, such as [{ nodes: [3], power: -10dBm }]. A later entry wins. It needs the physical model.',
  'radio.overrides.nodes': 'The nodes that get this power: a name, a range such as 12-24, or a list of those.',
  'radio.overrides.power':
    'Their transmit power. A link may then connect in one direction only. The current for sending does not change.',
  'radio.current': "The currents and the voltage from which a node's energy is worked out.",
  'radio.current.send': 'The current while the radio sends.',
  'radio.current.listen': 'The current while the radio listens or receives.',
  'radio.current.idle': 'The current while the node is awake with its radio off.',
  'radio.current.sleep': 'The current while the node is powered down.',
  'radio.current.volts': 'The supply voltage.',

  battery: 'Gives each node a battery, so that its life is worked out.',
  'battery.capacity': 'The usable charge of each battery, in mAh, Ah or uAh. Two alkaline AA cells have about 2500mAh.',
  'battery.selfDischarge': 'The share of its capacity that a battery loses each year.',
  'battery.except': 'The nodes on mains, as names, ranges or root. At least one node must be left on a battery.',

  links: 'The quality of every link, unless the topology file or an override gives another.',
  'links.delay': "The mean delay from the sender's time stamp to the receiver's.",
  'links.jitter': 'The standard deviation of the delay.',
  'links.distribution': 'The distribution from which each delay is drawn.',
  'links.loss': 'The probability that a frame is lost, for each frame and receiver, such as 10% or 0.1.',
  'links.spike': 'Makes some time stamps late.',
  'links.spike.probability': 'The probability that a time stamp is late.',
  'links.spike.max': 'A late time stamp is late by up to this much.',
  'links.outage': 'Above 0, the loss comes in outages of this mean length, and not frame by frame.',
  'links.attenuation': 'The attenuation of a link for which nothing else gives one. It needs the physical model.',
  'links.overrides':
    'Changes some links. { from: a, to: b, delay: 100us } is one direction, and { between: [a, b], loss: 30% } is both.',
  'links.overrides.from': 'Changes only the links on which this node sends.',
  'links.overrides.to': 'Changes only the links on which this node receives.',
  'links.overrides.between': 'Changes both directions of the link between these two nodes.',
  'links.overrides.attenuation': 'The attenuation of these links, whatever their length. It needs the physical model.',

  measure: "When and how the nodes' clocks are compared. A duration here may also count periods, as in 4 periods.",
  'measure.every': "The time between two triggers, at each of which every node's clock is read.",
  'measure.warmup':
    'Triggers before this time are left out of the error figures. Unless set, it grows to 4 periods where the run lasts 8.',
  'measure.convergedBelow': 'The network counts as converged while its global error is below this.',
  'measure.trigger':
    'With exact, all clocks are read at the same instant. With stamped, each node captures the trigger like a received frame.',

  events:
    'Faults and changes at set times, such as [{ at: 10m, kill: root }]. Nodes are a name, a range such as 12-24, a list of those, all, or root for whoever leads at the time.',
  'events.at': 'The time of the event, from the start of the run.',
  'events.kill': 'These nodes lose power.',
  'events.restart':
    'These dead nodes start again with a cold timer and no memory, on the same crystals. Here all means every dead node.',
  'events.protocol':
    'In a restart, the protocol that the nodes run from then on, such as { name: rdc-rmts }. A node that is still running is killed first.',
  'events.pause': 'The software and the radio of these nodes stop, while their timers run on. It needs the key for.',
  'events.for': 'How long a pause or a noise lasts. Without it, a noise lasts to the end of the run.',
  'events.partition': 'These nodes are cut off from the rest.',
  'events.heal': 'Ends every partition.',
  'events.links': 'Changes all links, or those that from, to or between name.',
  'events.temperature':
    'Brings the crystals of nodes to this many degrees Celsius, or makes them follow a trace such as { file: day.csv }. They start at 25.',
  'events.temperature.file':
    'The path of a table of times and temperatures, whose readings are joined by straight lines.',
  'events.temperature.columns': "Names the table's columns, where its headings do not say enough.",
  'events.temperature.columns.time': 'The heading of the time, or a list such as [Date, Time].',
  'events.temperature.columns.celsius': 'The heading of a temperature in degrees Celsius.',
  'events.temperature.columns.fahrenheit': 'The heading of a temperature in degrees Fahrenheit.',
  'events.temperature.columns.kelvin': 'The heading of a temperature in kelvin.',
  'events.temperature.columns.node': "The heading of the nodes' names, or none if all rows are one series.",
  'events.temperature.dates': 'Whether the day or the month comes first, in dates that allow both.',
  'events.nodes': 'The nodes that a temperature or a noise acts on. Unless set, it acts on all.',
  'events.over': 'How long a change of temperature or a move takes. Unless set, it happens at once.',
  'events.stepReference':
    'The external clock jumps by this much, such as 5ms or -5ms. It needs protocol.externalClock.',
  'events.connect': 'A two-way link appears between these two nodes, with the quality that links gives.',
  'events.move': 'This node walks in a straight line to the position that the key to gives. It needs radio.pathLoss.',
  'events.to':
    'For a move, the position as [x, y] or [x, y, z], in metres, or in degrees if the topology is. Beside links, the node at which the changed links end.',
  'events.from': 'Beside links, the node at which the changed links begin.',
  'events.between': 'Beside links, the two nodes whose link is changed in both directions.',
  'events.noise':
    'A jammer adds this power, such as -85dBm, at nodes. Jammers add up, and above radio.cca the nodes cannot send either. It needs the physical model.',

  chaos: 'Adds faults that are drawn from the seed. About one in three hits the configured root.',
  'chaos.every': 'Each interval of this length gets one fault, which is undone half an interval later.',
  'chaos.faults': 'The kinds of fault to draw from.',

  expect:
    "Limits on the run's figures. The exit status is 0 only if every one is met, and one with too little evidence is not met.",
  'expect.maxGlobalError':
    'The global error, which is the largest difference between two synced nodes, is never more than this after the warm-up.',
  'expect.meanGlobalError': 'The mean of the global error after the warm-up is at most this.',
  'expect.p99GlobalError': 'The 99th percentile of the global error after the warm-up is at most this.',
  'expect.maxLocalError': 'The error between neighbours is never more than this after the warm-up.',
  'expect.maxTrueTimeError':
    'No synced node is further than this from the external clock after the warm-up. It needs protocol.externalClock.',
  'expect.convergedWithin': 'The network converges within this many periods, or within a duration such as 3m.',
  'expect.failoverWithin':
    'Some node takes over from a lost root, and no part of the network waits longer for a root than this many periods, or this duration.',
  'expect.roots': 'This many roots lead at the end, and every live node follows one that it can hear from.',
  'expect.maxTimeStep': "No node's time jumps by more than this.",
  'expect.syncedFraction': 'At least this share of the readings is synced, such as 99%.',
  'expect.maxDutyCycle': 'On average, the radios are on for at most this share of the time.',
  'expect.maxNodeDutyCycle': 'No single radio is on for more than this share of the time.',
  'expect.invariants': 'If true, no invariant of the root election may be broken.',
  'expect.batteryLife': 'No battery is empty sooner than this, such as 180d or 2y. It needs battery.',
};

/** Maps whose keys mean what those of another do, unless they have their own description. */
const LIKE: Record<string, string> = {
  'events.links': 'links.overrides',
  'links.overrides': 'links',
  'events.protocol': 'protocol.overrides',
  'protocol.overrides': 'protocol',
};

export function descriptionOf(key: string): string | undefined {
  const [map, other] = Object.entries(LIKE).find(([each]) => key.startsWith(`${each}.`)) ?? [];
  return DESCRIPTIONS[key] ?? (map && descriptionOf(other + key.slice(map.length)));
}
