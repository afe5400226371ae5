# Does a guard time catch every slot? Try: floodlab sweep examples/slots.yaml --vary protocol.params.guard=5,10,15,20 --seeds 10
topology: { grid: 4x4 }
protocol: { module: slots.mjs, params: { guard: 15 } }
# The noise of `paper-testbed`, which is fitted to real hardware.
links:
  jitter: 350ns
  spike: { probability: 10%, max: 5us }
measure: { every: 7s }
expect: { syncedFraction: 100% }
