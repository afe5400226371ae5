# Every link's delay steps up. The step looks like skew for a round, and is then measured and cancelled.
topology: { line: 25 }
duration: 30m
events:
  - { at: 15m, links: { delay: 50us } }
