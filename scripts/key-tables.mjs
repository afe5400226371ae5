// The manual's tables of scenario keys, made from the JSON Schema. `npm run docs` writes them.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const PAGE = 'docs/scenarios.md';
const GENERATED = /(?<=<!-- The tables from here.*-->\n)[^]*(?=<!-- End of the generated tables)/;
/** By heading: the top keys that it has. Every other key goes under "Keys". */
const SECTIONS = {
  Topology: ['topology', 'mobility'],
  Events: ['events'],
  'Random faults': ['chaos'],
  Expectations: ['expect'],
};
const ORDER = ['Topology', 'Keys', 'Events', 'Random faults', 'Expectations'];

/** The page with its tables made anew. */
export function withKeyTables(page) {
  const schema = JSON.parse(readFileSync('dist/scenario.schema.json', 'utf8'));
  const headingOf = (key) => Object.keys(SECTIONS).find((heading) => SECTIONS[heading].includes(key)) ?? 'Keys';
  const listed = new Set();
  const tables = ORDER.map((heading) => {
    const tops = Object.entries(schema.properties).filter(([key]) => headingOf(key) === heading);
    const rows = tops.flatMap(([key, each]) => rowsOf(key, each, listed));
    return `\n## ${heading}\n\n| Key | Default | Meaning |\n|---|---|---|\n${rows.join('\n')}\n`;
  });
  return page.replace(GENERATED, () => `${tables.join('')}\n`);
}

/** `listed` has the descriptions that have a row already. */
function rowsOf(key, node, listed) {
  const forms = formsOf(node);
  const choices = forms.flatMap((form) => form.enum ?? []);
  const oneOf = choices.length > 1 ? ` The choices are ${choices.map((choice) => `\`${choice}\``).join(', ')}.` : '';
  const given =
    node.default === undefined
      ? ''
      : `\`${Array.isArray(node.default) ? `[${node.default.join(', ')}]` : node.default}\``;
  const children = forms.flatMap((form) => Object.entries(form.properties ?? {}));
  // A key such as links.overrides.delay means what links.delay does, and is listed once.
  const own = children.filter(([, child]) => !listed.has(child.description));
  for (const [, child] of own) listed.add(child.description);
  const repeated = children.filter((child) => !own.includes(child)).map(([name]) => `\`${name}\``);
  const takes = repeated.length > 0 ? ` It takes ${repeated.join(', ')}, as above.` : '';
  const row = `| \`${key}\` | ${given} | ${node.description.replace(/\[?\{ .*? \}\]?/g, '`$&`')}${oneOf}${takes} |`;
  return [row, ...own.flatMap(([name, child]) => rowsOf(`${key}.${name}`, child, listed))];
}

/** A value's schema, with its alternatives and the items of its lists. */
function formsOf(node) {
  return [node, ...[node.anyOf ?? [], node.items ?? []].flat().flatMap(formsOf)];
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, withKeyTables(readFileSync(PAGE, 'utf8')));
