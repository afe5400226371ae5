// A sound protocol on the toolkit, and plainly broken ones made from it. `params.bug` chooses one, and `params.at` its node.
const SECOND = 1e6;

/** Each returns the members that it puts in place of the sound protocol's. */
const BUGS = {
  none: () => ({}),
  /** One node ignores all that it hears, and so leads for ever. */
  'two-roots': ({ isChosen }) => (isChosen ? { receive() {} } : {}),
  /** Every node goes on naming the configured root, dead or not. */
  'no-failover': ({ sound, settings }) => ({ root: () => (sound.root === undefined ? undefined : settings.root) }),
  'never-synced': ({ sound, address }) => ({ synced: () => sound.root === address }),
  /** One node says synced, and is a second ahead. */
  'wrong-time': ({ sound, isChosen }) => (isChosen ? { time: (at) => sound.time(at) + SECOND } : {}),
  /** A node's time goes back by 20 ms when it first follows a successor of the configured root. */
  'step-back': ({ sound, settings }) => {
    let state = 'starting';
    return {
      time(at) {
        if (state === 'starting' && sound.synced && sound.root === settings.root) state = 'following';
        if (state === 'following' && (sound.root ?? settings.root) !== settings.root) state = 'stepped';
        return sound.time(at) - (state === 'stepped' ? SECOND / 50 : 0);
      },
    };
  },
  /** One node switches its radio off for good after three minutes. */
  'sleeps-for-ever': ({ firmware, sound, isChosen }) => {
    const switchOff = () => {
      firmware.listen(false);
      firmware.setTimer(firmware.now() + SECOND, switchOff);
    };
    if (isChosen) firmware.setTimer(180 * SECOND, switchOff);
    // With protocol.sleep the toolkit switches it on again for each round, which must not save the node.
    const isOff = () => isChosen && firmware.now() >= 180 * SECOND;
    return { receive: (...frame) => isOff() || sound.receive(...frame) };
  },
  /** One node never lets its radio sleep. That breaks no invariant. */
  'always-on': ({ firmware, isChosen }) => {
    const switchOn = () => {
      firmware.listen(true);
      firmware.setTimer(firmware.now() + SECOND / 10, switchOn);
    };
    if (isChosen) switchOn();
    return {};
  },
};

export default function create(firmware, toolkit) {
  const { address, settings } = firmware;
  const sound = toolkit.rapidFlooding(twoPointServo(toolkit.clock, settings.priorDelay), settings.burst);
  const isChosen = address === settings.params.at;
  const own = BUGS[settings.params.bug]({ firmware, sound, address, settings, isChosen });
  return {
    get root() {
      return own.root ? own.root() : sound.root;
    },
    get synced() {
      return own.synced ? own.synced() : sound.synced;
    },
    get hop() {
      return sound.hop;
    },
    time: own.time ?? ((at) => sound.time(at)),
    receive: own.receive ?? ((...heard) => sound.receive(...heard)),
  };
}

/** Takes the rate from the last two rounds of one root. */
function twoPointServo(clock, delay) {
  let last;
  return {
    correct({ packet, sfd }) {
      const now = { root: packet.root, sfd, time: packet.logical + delay };
      if (last?.root === now.root) clock.setSkew((now.time - last.time) / (sfd - last.sfd) - 1);
      clock.anchor(sfd, now.time);
      last = now;
    },
    restart() {
      last = undefined;
    },
  };
}
