# Runs the code in own-protocol.mjs on every node, and kills the root halfway.
topology: { line: 10 }
duration: 20m
protocol: { module: own-protocol.mjs }
events:
  - { at: 10m, kill: root }
expect: { maxGlobalError: 25us, failoverWithin: 3, roots: 1 }
