// A rule for the linter: which folder may import which. Type imports count too. docs/architecture.md has the reasons.
import { dirname, relative, resolve, sep } from 'node:path';

/** For each top folder: the others that it may import. `.` is the package's own entry, which may import all. */
const LAYERS = {
  'node-agent': {
    base: '',
    firmware: 'base',
    sync: 'base firmware',
    protocols: 'base firmware sync',
    hardware: 'base firmware',
    medium: 'base hardware',
    node: 'base firmware hardware medium',
    wire: 'base node',
    agent: 'base firmware sync protocols node wire',
  },
  orchestrator: {
    base: '',
    input: 'base',
    settings: 'base input',
    network: 'base input settings',
    faults: 'base input settings network',
    events: 'base settings network faults',
    invariants: 'base input settings network faults events',
    figures: 'base input settings network faults events invariants',
    scenario: 'base input settings network faults events figures',

    engine: 'base input settings network faults events scenario',
    results: 'base settings network faults events invariants figures scenario',
    run: 'base settings network faults events figures scenario engine results',
    study: 'base input settings network faults events invariants figures scenario engine results run',
    explain: 'base input settings network faults events invariants figures scenario engine results run',
    analyse: 'base input network events figures scenario results',
    ui: 'base settings network faults events invariants figures scenario engine results',
    deploy: 'base settings scenario engine',
    api: 'base settings events scenario engine results run study ui',
    cli: 'base settings network events scenario engine results run study explain analyse ui deploy',
  },
};

/** Within a top folder, each may import only those before it. */
const ORDERS = {
  sync: 'packet/generated packet clock estimators two-way election sleep flooding .',
  wire: 'generated .',
  agent: 'modules .',
  input:
    'table topology topology/readers/common mobility topology/readers/table topology/readers/dot topology/readers/xml topology/readers temperature readings',
  faults: 'kinds .',
  scenario: 'schema plan files',
  figures: 'by-node kinds .',
  engine: 'fleets injector outside scheduler .',
  study: 'executor queue . sweep fuzz compare paper',
  ui: 'text terminal charts report report/browser live live/browser',
};

function placeOf(path) {
  const [, name, folder = ''] = /packages\/([^/]+)\/src(?:\/(.*))?$/.exec(dirname(path).replaceAll(sep, '/')) ?? [];
  const [top, ...below] = folder.split('/');
  return name && { name, folder: folder || '.', top: top || '.', below: below.join('/') || '.' };
}

function mayImport(from, to) {
  if (from.name !== to?.name) return false;
  if (from.top === '.' || from.folder === to.folder) return true;
  if (from.top !== to.top) return LAYERS[from.name][from.top]?.split(' ').includes(to.top);
  const order = ORDERS[from.top]?.split(' ') ?? [];
  return order.includes(to.below) && order.indexOf(to.below) < order.indexOf(from.below);
}

function create(context) {
  const from = placeOf(context.filename);
  const check = ({ source }) => {
    if (!from || !source?.value?.startsWith?.('.')) return;
    const target = resolve(dirname(context.filename), source.value);
    const to = placeOf(target);
    if (mayImport(from, to)) return;
    const message = `${from.folder} may not import ${to?.folder ?? relative('.', target)}: see scripts/layers.mjs`;
    context.report({ node: source, message });
  };
  return {
    ImportDeclaration: check,
    ImportExpression: check,
    ExportNamedDeclaration: check,
    ExportAllDeclaration: check,
  };
}

export default { meta: { name: 'floodlab' }, rules: { layers: { create } } };
