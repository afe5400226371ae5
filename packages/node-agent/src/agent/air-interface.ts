import { BlockList } from 'node:net';
import { networkInterfaces } from 'node:os';

interface Interface {
  name: string;
  address: string;
  cidr: string;
}

/** Finds the interface for frames, and finds it again when it returns under another name or address. */
export class AirInterface {
  /** As they were first seen. */
  private air: Interface | undefined;
  private readonly control: Interface | undefined;

  /** `wanted` is an address, or `auto` for the one interface that does not lead to the orchestrator. */
  constructor(
    private readonly controlAddress: string,
    private readonly wanted = controlAddress,
  ) {
    this.control = ipv4Interfaces().find(({ address }) => address === controlAddress);
    this.address();
  }

  get isSeparate(): boolean {
    return this.wanted !== this.controlAddress;
  }

  /** Loopback never goes away. */
  get canChange(): boolean {
    return !this.wanted.startsWith('127.');
  }

  /** Undefined while the interface is missing or down. */
  address(): string | undefined {
    const { wanted, control } = this;
    if (!this.canChange) return wanted;
    const all = ipv4Interfaces();
    const isControl = ({ address }: Interface): boolean => this.isSeparate && isInSubnet(address, control);
    const air = (this.air ??= all.find((each) => (wanted === 'auto' ? !isControl(each) : each.address === wanted)));
    const found =
      all.find(({ address }) => address === air?.address) ??
      all.find(({ address }) => isInSubnet(address, air) && address !== control?.address) ??
      all.find((each) => each.name === air?.name && !isControl(each));
    return found?.address;
  }
}

/** Those that are up, other than loopback. */
export function ipv4Interfaces(): Interface[] {
  return Object.entries(networkInterfaces()).flatMap(([name, addresses = []]) =>
    addresses.flatMap(({ family, internal, address, cidr }) =>
      family === 'IPv4' && !internal && cidr ? { name, address, cidr } : [],
    ),
  );
}

function isInSubnet(address: string, of: Interface | undefined): boolean {
  if (!of) return false;
  const subnet = new BlockList();
  subnet.addSubnet(of.address, Number(of.cidr.split('/')[1]));
  return subnet.check(address);
}
