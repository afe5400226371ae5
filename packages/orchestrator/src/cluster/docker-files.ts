import { Document, visit } from 'yaml';
import type { Mode } from '../run/options.ts';
import { nodeServices } from './service-names.ts';

export interface Cluster {
  /** The scenario's file, relative to the image's folder. */
  scenarioFile: string;
  names: readonly string[];
  mode: Mode;
  pcap: boolean;
  baseImage: string;
  /** UID:GID. */
  user: string;
}

export const IMAGE_FOLDER = 'image';
export const RESULTS_FOLDER = 'runs';
export const TOKEN_FILE = 'token.env';
const HOME = '/floodlab';
const PORT = 7400;
const NETWORK = 'air';

export function dockerfile({ baseImage, user }: Cluster): string {
  const lines = [
    `ARG FLOODLAB_BASE_IMAGE=${baseImage}`,
    'FROM $FLOODLAB_BASE_IMAGE',
    '# Until the orchestrator is up, a look-up of its name can go unanswered, and the usual wait is 10 s.',
    'ENV RES_OPTIONS="timeout:1 attempts:1"',
    `COPY ${IMAGE_FOLDER} ${HOME}`,
    `USER ${user}`,
    'ENTRYPOINT ["node"]',
  ];
  return `${lines.join('\n')}\n`;
}

export function composeFile(cluster: Cluster): string {
  // Each service builds the same layers. If they shared one image's name, Compose would first try to pull it.
  const common = {
    build: { context: '.', args: { FLOODLAB_BASE_IMAGE: `\${FLOODLAB_BASE_IMAGE:-${cluster.baseImage}}` } },
    security_opt: ['no-new-privileges:true'],
    restart: 'no',
  };
  // The first container to start waits for all the others.
  const { orchestrator, nodes } = services(cluster, common, 60 + 2 * cluster.names.length);
  return yamlText('Run with: docker compose up --build', {
    services: {
      // Compose then stops it before the nodes, so Ctrl-C ends the run and is not taken for the death of every node.
      orchestrator: { ...orchestrator, depends_on: Object.keys(nodes), volumes: [`${resultsMount()}:z`] },
      ...nodes,
    },
    networks: { [NETWORK]: { internal: true } },
  });
}

export function stackFile(cluster: Cluster): string {
  // With a virtual IP, the address that an agent connects to would not be the one that datagrams come from.
  const deploy = { endpoint_mode: 'dnsrr', restart_policy: { condition: 'none' } };
  const common = { image: '${FLOODLAB_IMAGE:?set it to an image built from this folder}', deploy };
  const unicast: Cluster = { ...cluster, mode: { ...cluster.mode, transport: 'unicast' } };
  // Each machine may first have to pull the image.
  const { orchestrator, nodes } = services(unicast, common, 600);
  const onManager = { ...deploy, placement: { constraints: ['node.role == manager'] } };
  return yamlText('Run with: FLOODLAB_IMAGE=IMAGE docker stack deploy -c stack.yaml NAME', {
    version: '3.8',
    services: { orchestrator: { ...orchestrator, deploy: onManager, volumes: [resultsMount()] }, ...nodes },
    networks: { [NETWORK]: { driver: 'overlay', internal: true } },
  });
}

function services(
  { scenarioFile, names, mode, pcap, user }: Cluster,
  common: object,
  joinTimeoutS: number,
): { orchestrator: object; nodes: Record<string, object> } {
  const service = (...command: string[]): object => ({
    command: [...command, `--join-timeout=${joinTimeoutS}s`].map((word) => word.replaceAll('$', () => '$$')),
    ...common,
    working_dir: HOME,
    user,
    read_only: true,
    cap_drop: ['ALL'],
    env_file: [TOKEN_FILE],
    networks: [NETWORK],
  });
  const flags = [
    `--time=${mode.time}`,
    ...(mode.time === 'real' ? [`--speed=${mode.speed}`] : []),
    `--transport=${mode.transport}`,
    `--stamps=${mode.stamps}`,
    ...(pcap ? ['--pcap'] : []),
  ];
  const run = service('dist/cli.js', 'run', scenarioFile, '--fleet=attach', `--listen=0.0.0.0:${PORT}`, ...flags);
  const agents = nodeServices(names).map((name, node) => [
    name,
    service('dist/agent-only.cjs', 'agent', `--join=orchestrator:${PORT}`, `--node=${names[node]}`),
  ]);
  // Told to stop, it still writes its report.
  return { orchestrator: { ...run, stop_grace_period: '5m' }, nodes: Object.fromEntries(agents) };
}

function resultsMount(): string {
  return `./${RESULTS_FOLDER}:${HOME}/${RESULTS_FOLDER}`;
}

/** Every value is quoted, since Compose 1.29 reads YAML 1.1, in which `no` and `1000:59` are not text. */
function yamlText(comment: string, value: object): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  document.commentBefore = ` Written by floodlab compose. ${comment}`;
  visit(document, {
    Seq(_key, list) {
      list.flow = true;
    },
  });
  const text = document.toString({
    defaultKeyType: 'PLAIN',
    defaultStringType: 'QUOTE_DOUBLE',
    doubleQuotedAsJSON: true,
    flowCollectionPadding: false,
    lineWidth: 0,
  });
  // YAML 1.1 forbids these, or takes them for the end of a line.
  return text.replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
