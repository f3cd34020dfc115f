version: 1
unit: thousands
confidence: 80%
discount: 3%
inflation: 0.01
correlation: 0.5
risk_margin: {rate: 4.75%, taper: 0.96, floor: 0.5, capital: 40}
defaults:
  lob: ppauto
  paid: {average: simple, last: 3, tail: 1.05, tail_se: 0.01, tail_sigma: 0.1}
  trend: 2%
  decay: 0.5
segments:
  Motor:
    paid: {exclude: [high], link_ratios: {1: 2}}
    incurred: {tail: 1}
    loss_ratio: {2024: 60%}
    method: {paid_chain_ladder: 3, incurred_chain_ladder: 1}
    reason: Case reserves are being released.
    origins:
      2023: {ultimate: 250, reason: One claim has reopened.}
      2024: {method: paid_bf, reason: Too young for the chain ladder.}
