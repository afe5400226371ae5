# The root dies, and comes back ten minutes later with a cold timer.
topology: { line: 25 }
duration: 30m
events:
  - { at: 10m, kill: root }
  - { at: 20m, restart: 0 }
expect: { failoverWithin: 3, maxGlobalError: 25us, maxTimeStep: 25us, roots: 1 }
