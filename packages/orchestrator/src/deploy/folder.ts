import { randomBytes } from 'node:crypto';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError, messageOf } from '../base/errors.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';
import { printable, quote } from '../base/words.ts';
import {
  type Cluster,
  composeFile,
  dockerfile,
  IMAGE_FOLDER,
  RESULTS_FOLDER,
  stackFile,
  TOKEN_FILE,
} from './docker-files.ts';
import { writeImage } from './image.ts';
import { subnetsFor } from './subnet.ts';

type Request = Pick<Cluster, 'names' | 'mode' | 'pcap'> & { label: string };

/** Writes a folder from which Docker can run the scenario, with nothing from outside it but the base image. */
export async function writeCluster(out: string, scenario: Scenario, { label, ...request }: Request): Promise<void> {
  if (existsSync(out) && (!statSync(out).isDirectory() || readdirSync(out).length > 0)) {
    throw new InputError(`${printable(out)} is not an empty folder, and nothing is ever overwritten. Name another`);
  }
  const withNul = request.names.find((name) => name.includes('\0'));
  if (withNul) throw new InputError(`node ${quote(withNul)} has a NUL in its name, which no command line can carry`);
  // Build outside `out`, so that a failure leaves nothing there and the protocol cannot resolve the user's packages.
  const draft = realpathSync(mkdtempSync(join(tmpdir(), 'floodlab-')));
  try {
    const scenarioFile = await writeImage(join(draft, IMAGE_FOLDER), scenario, label);
    const subnets = subnetsFor(request.names.length + 1);
    const cluster = { ...request, scenarioFile, baseImage: baseImage(), user: containerUser(), subnets };
    const files = {
      'compose.yaml': composeFile(cluster),
      'stack.yaml': stackFile(cluster),
      Dockerfile: dockerfile(cluster),
      '.dockerignore': `*\n!${IMAGE_FOLDER}\n`,
      '.gitignore': `${TOKEN_FILE}\n`,
      [TOKEN_FILE]: `FLOODLAB_TOKEN=${randomBytes(24).toString('hex')}\n`,
    };
    publish(draft, files, out);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

function publish(draft: string, files: Record<string, string>, out: string): void {
  try {
    mkdirSync(join(out, RESULTS_FOLDER), { recursive: true });
    // Like /tmp: the containers' user need not be the folder's owner, as under root or a rootless engine.
    chmodSync(join(out, RESULTS_FOLDER), 0o1777);
    cpSync(join(draft, IMAGE_FOLDER), join(out, IMAGE_FOLDER), { recursive: true });
    makeReadable(join(out, IMAGE_FOLDER));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(out, name), text);
  } catch (error) {
    throw new InputError(`the cluster cannot be written to ${printable(out)}: ${messageOf(error)}`);
  }
}

/** The containers' user need not own these files, whatever modes the umask gave them. */
function makeReadable(path: string): void {
  const isFolder = statSync(path).isDirectory();
  chmodSync(path, isFolder ? 0o755 : 0o644);
  if (isFolder) for (const name of readdirSync(path)) makeReadable(join(path, name));
}

/** By default this Node's major version, since another's mathematics may round differently. */
function baseImage(): string {
  const image = process.env.FLOODLAB_BASE_IMAGE || `node:${process.versions.node.split('.')[0]}-slim`;
  if (/^\w[\w.:/@-]*$/.test(image)) return image;
  throw new InputError(`FLOODLAB_BASE_IMAGE: ${quote(image)} is not the name of an image`);
}

/** Whoever writes the folder, so that the results are theirs, but never root. 1000 is `node` in the official images. */
function containerUser(): string {
  return `${process.getuid?.() || 1000}:${process.getgid?.() || 1000}`;
}
