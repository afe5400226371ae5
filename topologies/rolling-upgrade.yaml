# A network goes from rmts to rdc-rmts, a few nodes at a time. The root goes last, and a successor stands in meanwhile.
topology: { grid: 4x4 }
duration: 50m
protocol: { name: rmts }
events:
  - { at: 10m, restart: [12-15], protocol: { name: rdc-rmts } }
  - { at: 15m, restart: [8-11], protocol: { name: rdc-rmts } }
  - { at: 20m, restart: [4-7], protocol: { name: rdc-rmts } }
  - { at: 25m, restart: [1-3], protocol: { name: rdc-rmts } }
  - { at: 35m, restart: 0, protocol: { name: rdc-rmts } }
expect: { invariants: true, maxGlobalError: 25us, maxTimeStep: 25us, roots: 1 }
