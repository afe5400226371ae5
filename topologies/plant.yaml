# 40 nodes on a factory floor of 160 m a side, asleep between rounds. For ten minutes, something jams five of them.
topology: { random: { nodes: 40, side: 160, seed: 1 } }
duration: 3h
protocol: { period: 1m, sleep: true }
radio:
  model: physical
  pathLoss: { at1m: 40dB, exponent: 3.5 }
  shadowing: 4dB
  fading: { sigma: 3dB, every: 10s }
events:
  - { at: 90m, noise: -88dBm, nodes: [2, 14, 27, 30, 33], for: 10m }
# The noise of `paper-testbed`, which is fitted to real hardware.
links:
  jitter: 350ns
  spike: { probability: 10%, max: 5us }
# Triggers every 7 s fall on all parts of a period, and so also just before a correction.
measure: { every: 7s }
# Two AA cells.
battery: { capacity: 2500mAh, except: [root] }
