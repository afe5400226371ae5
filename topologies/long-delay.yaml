# A delay far from the 3 us that other protocols assume. Compare with --set protocol.name=rmts.
topology: { line: 25 }
links: { delay: 20us }
