# The paper's line, with one frame in five lost and one stamp in a hundred late.
topology: { line: 25 }
links:
  loss: 20%
  spike: { probability: 1% }
