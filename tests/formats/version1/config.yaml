version: 1
lobs: [wkcomp, othliab]
seeds: [0, 1, 2]
compare: all
download: {source: 'https://www.casact.org/sites/default/files/', timeout_seconds: 30, attempts: 3}
books: {}
split:
  train_years: [1988, 1997]
  valuation_year: 1997
  test_years: [1998, 2007]
selection:
  min_premium: 1000
  first_loss_ratio: [0.05, 3]
  min_paths: 100
completion: {copies: 8, donors: 15, min_incurred: 0.02, seed: 0}
validation: {folds: 3, seed: 0}
regimes:
  calm: {mean: 1.0, variance: 0.01}
  moderate: {mean: 1.2, variance: 0.04}
  volatile: {mean: 1.5, variance: 0.09}
  recession: {mean: 1.8, variance: 0.16}
losses: {noise: 0.01, opening_volatility: 0.5, volatility_window: 3, volatility_scale: 0.25}
floor: {base: 0.4, slope: 0.2, memory: 0.95}
agents:
  rl_cvar:
    observations: [reserve, loss, volatility, efficiency, breach_memory, shock, regime]
    anchor: reserve
    actions: [-0.1, -0.066, -0.033, 0, 0.033, 0.066, 0.1]
    reward:
      weights: {shortfall: 5, tail: 8, inefficiency: 1, breach: 10}
      tail_form: buffer
      alpha: 0.9
      alpha_slope: 0.05
      buffer: 1024
    curriculum: {staged: true, steps_per_regime: 250000, ramp_episodes: 50, replay: 0, size_blur: 0}
    ppo:
      environments: 128
      rollout: 2048
      minibatch: 2048
      epochs: 10
      learning_rate: 0.0003
      anneal: false
      gamma: 0.99
      gae_lambda: 0.95
      clip_range: 0.2
      entropy: 0.01
      value_weight: 0.5
      max_gradient_norm: 0.5
      layers: [64, 64]
      activation: tanh
      normalise_observations: false
      normalise_rewards: true
      reward_clip: 10
  hybrid:
    observations: [loss, volatility, shock, regime, lag, unpaid, size, above_estimate, above_floor]
    anchor: estimate
    actions: [0.01, 0.03, 0.06, 0.1, 0.16, 0.25, 0.37, 0.52, 0.72, 1.0, 1.4]
    reward:
      weights: {shortfall: 5, tail: 8, inefficiency: 1, breach: 10}
      tail_form: per_step
      alpha: 0.95
      alpha_slope: 0
      buffer: 1024
    curriculum: {staged: true, steps_per_regime: 500000, ramp_episodes: 50, replay: 0.75, size_blur: 1.5}
    ppo:
      environments: 1024
      rollout: 9216
      minibatch: 4608
      epochs: 2
      learning_rate: 0.01
      anneal: true
      gamma: 0
      gae_lambda: 0.95
      clip_range: 0.2
      entropy: 0.02
      value_weight: 0.5
      max_gradient_norm: 0.5
      layers: [32]
      activation: tanh
      normalise_observations: true
      normalise_rewards: true
      reward_clip: null
baselines:
  capped_actions: [-0.1, -0.066, -0.033, 0, 0.033, 0.066, 0.1]
  bootstrap: {percentile: 0.75, simulations: 100000, seed: 0}
tuning: {evaluations: 400, seed: 0}
evaluation:
  draws: 4
  shocks: [0.8, 1.0, 1.5, 2.0]
  seed: 0
  resamples: 1000
  min_loss: 0.01
  cost: {shortfall: 5, tail: 8, inefficiency: 1, breach: 10}
cold_regime: {trained_through: 1, scored_on: 3}
sensitivity:
  lobs: [wkcomp]
  variants:
  - name: alpha_900
    reward: {alpha: 0.9, alpha_slope: 0}
  - name: alpha_925
    reward: {alpha: 0.925, alpha_slope: 0}
  - name: alpha_950
    reward: {alpha: 0.95, alpha_slope: 0}
  - name: strict_floor
    reward: {alpha: 0.95, alpha_slope: 0}
    floor: {base: 0.5, slope: 0.3}
  - name: tail_0
    reward:
      weights: {tail: 0}
  - name: tail_32
    reward:
      weights: {tail: 32}
  - name: inefficiency_4
    reward:
      weights: {inefficiency: 4}
  - name: inefficiency_16
    reward:
      weights: {inefficiency: 16}
claims: {material: 0.1, comparable: 0.02, bounded_rvr: 0.05, sharp: 1.5}
ablation:
  lobs: null
  variants:
  - name: no_estimate
    anchor: reserve
    actions: &id001 [-0.35, -0.2, -0.1, -0.04, 0, 0.04, 0.1, 0.25, 0.5, 1]
  - name: rolled_forward
    anchor: rolled
    actions: *id001
  - name: narrow_grid
    actions: [-0.1, -0.066, -0.033, 0, 0.033, 0.066, 0.1]
  - name: buffer_tail
    reward: {tail_form: buffer}
  - name: paper_state
    observations: [reserve, loss, volatility, efficiency, breach_memory, shock, regime]
  - name: no_replay
    curriculum: {replay: 0}
  - name: no_size_blur
    curriculum: {size_blur: 0}
  - name: paper_ppo
    curriculum: {steps_per_regime: 250000}
    ppo:
      environments: 128
      rollout: 2048
      minibatch: 2048
      epochs: 10
      learning_rate: 0.0003
      anneal: false
      gamma: 0.99
      entropy: 0.01
      layers: [64, 64]
      normalise_observations: false
      reward_clip: 10
  - name: first_design
    observations: [reserve, loss, volatility, efficiency, breach_memory, shock, regime, lag, unpaid, size, above_estimate,
      above_floor]
    anchor: rolled
    actions: *id001
    reward: {alpha: 0.9, alpha_slope: 0.05}
    curriculum: {steps_per_regime: 250000, replay: 0.5, size_blur: 0}
    ppo:
      environments: 256
      rollout: 2304
      minibatch: 576
      epochs: 4
      learning_rate: 0.001
      anneal: false
      gamma: 0.99
      entropy: 0.01
      layers: [64, 64]
      activation: relu
      reward_clip: 10
frontier:
  lobs: null
  appetites: [0.03, 0.1, 0.3, 1, 3]
  margins: [0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.8, 1.2, 1.6, 2.4]
calibration:
  lobs: null
  agent: hybrid
  alphas: [0.8, 0.95, 0.99]
  floors:
  - {base: 0.4, slope: 0.2}
  - {base: 0.5, slope: 0.3}
  tolerance: {cvar95: 0.05, rvr: 0.005}
  stress_tolerance: {cvar95: 0.1, rvr: 0.01}
backtest:
  levels: [0.95]
  draws: 10000
  seed: 0
report: {decimals: 3, confidence: 0.95}
