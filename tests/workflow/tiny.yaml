# The smallest study that reaches every rule. Its agents take one or two updates per regime.
lobs: [wkcomp]
seeds: [0]
completion: {copies: 1}
validation: {folds: 2}
agents:
  rl_cvar: {curriculum: {steps_per_regime: 2048}, ppo: {epochs: 2}}
  hybrid: {curriculum: {steps_per_regime: 4608}}
constrained:
  lobs: [wkcomp, prodliab]
  training: {steps_per_regime: 576, environments: 64}
  pricing: {draws: 1, resamples: 20}
baselines: {bootstrap: {simulations: 200}}
tuning: {evaluations: 10}
evaluation: {draws: 1, resamples: 20}
sensitivity: {variants: [{name: tail_0, reward: {weights: {tail: 0}}}]}
ablation: {variants: [{name: no_replay, curriculum: {replay: 0}}]}
frontier: {appetites: [1], margins: [0, 0.4, 2.4]}
calibration: {alphas: [0.95], floors: [{base: 0.4, slope: 0.2}]}
backtest: {draws: 100}
forecast:
  lobs: [wkcomp, prodliab]  # five insurers have both
  valuations: [2007]
  mix: {books: 300, layers: [8], steps: 20, batch: 8}
  critic: {layers: [8], steps: 20, batch: 64}
  variants: []
group:
  stress: {draws: 2}
  sampling: {folds: 2, copies: 1}
  ppo: {episodes: 8, updates: 1, epochs: 1}
  search: {evaluations: 10, restarts: 0}
  frontier: []
