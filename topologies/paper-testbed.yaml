# The paper's line, with noise fitted to its hardware's errors. docs/validation.md says what is fitted.
topology: { line: 25 }
duration: 3h
protocol: { election: false }
radio: { csma: slotted, interference: everyone }
clock: { skew: 5ppm }
links:
  jitter: 350ns
  spike: { probability: 10%, max: 5us }
# The paper measures from about 30 minutes on. FTSP needs up to 50 here to converge.
measure: { trigger: stamped, warmup: 1h }
