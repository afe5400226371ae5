# The far half is cut off and elects its own root. The two times drift apart until the cut heals.
topology: { line: 25 }
duration: 30m
events:
  - { at: 10m, partition: [12-24] }
  - { at: 20m, heal: all }
expect: { failoverWithin: 3, roots: 1 }
