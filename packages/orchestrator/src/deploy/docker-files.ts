import { dump } from 'js-yaml';
import type { Mode } from '../engine/fleets/mode.ts';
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
  /** One for each network. Undefined leaves the choice to Docker. */
  subnets: [air: string, control: string] | undefined;
}

export const IMAGE_FOLDER = 'image';
export const RESULTS_FOLDER = 'runs';
export const TOKEN_FILE = 'token.env';
const HOME = '/floodlab';
const PORT = 7400;
const RESULTS_MOUNT = `./${RESULTS_FOLDER}:${HOME}/${RESULTS_FOLDER}`;

/**
 * In place of `internal: true`, whose firewall rules drop multicast. With no address on the bridge the host is no
 * gateway, so nothing is routed in or out.
 */
const CLOSED_BRIDGE = {
  'com.docker.network.bridge.inhibit_ipv4': 'true',
  'com.docker.network.bridge.enable_ip_masquerade': 'false',
};

/** For Swarm, whose other machines do not have the folder. */
export function dockerfile({ baseImage, user }: Cluster): string {
  const lines = [
    `ARG FLOODLAB_BASE_IMAGE=${baseImage}`,
    'FROM $FLOODLAB_BASE_IMAGE',
    `COPY ${IMAGE_FOLDER} ${HOME}/${IMAGE_FOLDER}`,
    `USER ${user}`,
    'ENTRYPOINT ["node"]',
  ];
  return `${lines.join('\n')}\n`;
}

export function composeFile(cluster: Cluster): string {
  // Mounted, not built in, since `down --rmi local` cannot clear up a shared image. Compose 1.29 keeps any image that
  // the file names, and later versions keep the classic builder's layers.
  const files = `./${IMAGE_FOLDER}:${HOME}/${IMAGE_FOLDER}:ro,z`;
  const common = {
    image: `\${FLOODLAB_BASE_IMAGE:-${cluster.baseImage}}`,
    entrypoint: ['node'],
    volumes: [files],
    security_opt: ['no-new-privileges:true'],
    restart: 'no',
  };
  // The first container to start waits for all the others.
  const { orchestrator, nodes } = services(cluster, common, 60 + 2 * cluster.names.length, true);
  const bridge = (subnet?: string): object => ({ driver: 'bridge', driver_opts: CLOSED_BRIDGE, ipam: ipam(subnet) });
  return yamlText('Run with: docker compose up', {
    services: {
      // Compose then stops it before the nodes, so Ctrl-C ends the run and is not taken for the death of every node.
      orchestrator: { ...orchestrator, depends_on: Object.keys(nodes), volumes: [files, `${RESULTS_MOUNT}:z`] },
      ...nodes,
    },
    networks: { control: bridge(cluster.subnets?.[1]), air: bridge(cluster.subnets?.[0]) },
  });
}

export function stackFile(cluster: Cluster): string {
  // With a virtual IP, the address that an agent connects to would not be the one that datagrams come from.
  const deploy = { endpoint_mode: 'dnsrr', restart_policy: { condition: 'none' } };
  const common = { image: '${FLOODLAB_IMAGE:?set it to an image built from this folder}', deploy };
  const unicast: Cluster = { ...cluster, mode: { ...cluster.mode, transport: 'unicast' } };
  // Each machine may first have to pull the image.
  const { orchestrator, nodes } = services(unicast, common, 600, false);
  const onManager = { ...deploy, placement: { constraints: ['node.role == manager'] } };
  return yamlText('Run with: FLOODLAB_IMAGE=IMAGE docker stack deploy -c stack.yaml NAME', {
    version: '3.8',
    services: { orchestrator: { ...orchestrator, deploy: onManager, volumes: [RESULTS_MOUNT] }, ...nodes },
    networks: { air: { driver: 'overlay', internal: true, ipam: ipam(cluster.subnets?.[0]) } },
  });
}

/** With `separateControl`, cutting a node's `air` silences its radio, and it is still measured over `control`. */
function services(
  { scenarioFile, names, mode, pcap, user }: Cluster,
  common: object,
  joinTimeoutS: number,
  separateControl: boolean,
): { orchestrator: object; nodes: Record<string, object> } {
  const service = (...command: string[]): object => ({
    command: [...command, `--join-timeout=${joinTimeoutS}s`].map((word) => word.replaceAll('$', () => '$$')),
    ...common,
    working_dir: HOME,
    user,
    read_only: true,
    cap_drop: ['ALL'],
    // Until the orchestrator is up, a look-up of its name can go unanswered, and the usual wait is 10 s.
    environment: { RES_OPTIONS: 'timeout:1 attempts:1' },
    env_file: [TOKEN_FILE],
    networks: separateControl ? ['control', 'air'] : ['air'],
  });
  const flags = [
    `--time=${mode.time}`,
    ...(mode.time === 'real' ? [`--speed=${mode.speed}`] : []),
    `--transport=${mode.transport}`,
    `--stamps=${mode.stamps}`,
    ...(pcap ? ['--pcap'] : []),
  ];
  const attach = ['--fleet=attach', `--listen=0.0.0.0:${PORT}`];
  const run = service(`${IMAGE_FOLDER}/dist/cli.js`, 'run', `${IMAGE_FOLDER}/${scenarioFile}`, ...attach, ...flags);
  const agents = nodeServices(names).map((name, node) => [
    name,
    service(
      `${IMAGE_FOLDER}/dist/agent-only.cjs`,
      'agent',
      `--join=orchestrator:${PORT}`,
      `--node=${names[node]}`,
      ...(separateControl ? ['--air=auto'] : []),
    ),
  ]);
  // Told to stop, it still writes its report.
  return {
    orchestrator: { ...run, networks: [separateControl ? 'control' : 'air'], stop_grace_period: '5m' },
    nodes: Object.fromEntries(agents),
  };
}

function ipam(subnet: string | undefined): object | undefined {
  return subnet === undefined ? undefined : { config: [{ subnet }] };
}

/** Every value is quoted, since Compose 1.29 reads YAML 1.1, in which `no` and `1000:59` are not text. */
function yamlText(comment: string, value: object): string {
  const style = { forceQuotes: true, quoteStyle: 'double', flowLevel: 3, lineWidth: -1 } as const;
  const text = `# Written by floodlab compose. ${comment}\n${dump(value, { ...style, noRefs: true, skipInvalid: true })}`;
  // YAML 1.1 forbids these, or takes them for the end of a line.
  return text.replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
