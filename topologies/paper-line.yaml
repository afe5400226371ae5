# The paper's testbed: 25 nodes in a line, with the root at one end.
topology: { line: 25 }
duration: 1h
