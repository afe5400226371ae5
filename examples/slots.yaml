# Does a guard time catch every slot? docs/site.md says how this one was chosen.
topology: { grid: 4x4 }
protocol: { module: slots.mjs, params: { guard: 26 } }
# The noise of `paper-testbed`, which is fitted to real hardware.
links:
  jitter: 350ns
  spike: { probability: 10%, max: 5us }
measure: { every: 7s }
expect: { syncedFraction: 100% }
