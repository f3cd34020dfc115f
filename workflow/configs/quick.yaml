# Every rule in a few minutes, to check a set-up. The agents barely train, so the figures mean nothing.
lobs: [wkcomp]
seeds: [0]
completion: {copies: 2}
validation: {folds: 2}
agents:
  rl_cvar: {curriculum: {steps_per_regime: 10000}}
  hybrid: {curriculum: {steps_per_regime: 50000}}
constrained: {training: {steps_per_regime: 40000}, pricing: {draws: 1}}
baselines: {bootstrap: {simulations: 5000}}
tuning: {evaluations: 40}
evaluation: {draws: 1, resamples: 100}
sensitivity:
  variants:
    - {name: tail_0, reward: {weights: {tail: 0}}}
ablation:
  variants:
    - {name: no_replay, curriculum: {replay: 0}}
frontier: {appetites: [1], margins: [0, 0.2, 0.6, 2.4]}
calibration: {alphas: [0.95], floors: [{base: 0.4, slope: 0.2}]}
backtest: {draws: 500}
forecast: {lobs: [wkcomp, prodliab], mix: {books: 3000, steps: 200}, critic: {steps: 200}, variants: []}
group:
  stress: {draws: 4}
  sampling: {folds: 2, copies: 2}
  ppo: {episodes: 32, updates: 4}
  search: {evaluations: 40, restarts: 0}
  frontier: [1]
