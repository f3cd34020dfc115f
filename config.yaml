# yaml-language-server: $schema=workflow/config.schema.json
# Every setting of the workflow, at its default. docs/workflow.md shows how to override one;
# docs/paper-study.md gives the reason for each. Amounts are shares of premium unless they say otherwise.

version: 1  # the format of this file

# Lines of business: wkcomp, othliab, comauto, ppauto, medmal, prodliab, a name under `books`,
# or the path of a file of your own.
lobs: [wkcomp, othliab]

# Each agent is trained once per seed. Scenarios have a seed of their own, under `evaluation`.
seeds: [0, 1, 2]

# The agents that the tables compare: `all` of those under `agents`, or a list of their names.
compare: all

# The tails that the constrained agent is asked to keep under: the mean shortfall in the worst 5% of decisions.
limits: [0.2, 0.1, 0.05]

# ---- Data ---------------------------------------------------------------------------------------

download:  # of the CAS's files
  source: https://www.casact.org/sites/default/files/  # a base address, or a folder with the CAS files
  timeout_seconds: 30  # for one attempt at one file
  attempts: 3          # after these, the copy in the chainladder package is used

# Files of your own, by name. For example:
#   motor:
#     file: data/motor.xlsx
#     usd_per_unit: 1000   # what one unit of its amounts is worth
#     test: years          # `years` follows `split`; `segments` holds out the first validation fold
#     read: {sheet: Data}  # the options of docs/files.md
books: {}

split:  # which accident years train, and which test
  train_years: [1988, 1997]  # first and last accident year
  valuation_year: 1997       # training sees nothing later
  test_years: [1998, 2007]   # these must have all ten lags

selection:  # which insurers' accident years become paths
  min_premium: 1000            # thousands of US dollars
  first_loss_ratio: [0.05, 3]  # incurred at the first lag must lie in this range
  min_paths: 100               # a line with fewer training paths is refused

completion:  # of the training paths that stop at the valuation year
  copies: 8           # versions of each path
  donors: 15          # how many of the nearest paths may lend a step
  min_incurred: 0.02  # a donor's step must start above this
  seed: 0             # of the choice of donors

validation:  # training insurers held out for design choices and calibration
  folds: 3  # how many parts the insurers are dealt into
  seed: 0   # of that deal

# ---- The economy --------------------------------------------------------------------------------

regimes:  # the normal distribution of the yearly shock to claim payments
  calm: {mean: 1.0, variance: 0.01}  # level 0
  moderate: {mean: 1.2, variance: 0.04}  # level 1
  volatile: {mean: 1.5, variance: 0.09}  # level 2
  recession: {mean: 1.8, variance: 0.16}  # level 3

losses:  # how a path's incurred moves under the shocks
  noise: 0.01              # its sd is noise·(1 + regime)·(1 + volatility)·unpaid
  opening_volatility: 0.5  # at the first lag, from 0 to 1
  volatility_window: 3     # years of changes in the loss
  volatility_scale: 0.25   # the root mean square change that counts as a volatility of 1

floor:  # base + slope·volatility. An agent may set a `floor` of its own.
  base: 0.4     # the floor at a volatility of 0
  slope: 0.2    # what a volatility of 1 adds
  memory: 0.95  # how much of the breach memory is kept each year

# ---- Methods ------------------------------------------------------------------------------------

# To add an agent, name one that it is `like` and give what differs:
#   cautious: {like: hybrid, reward: {weights: {tail: 16}}}
agents:
  rl_cvar:  # the paper's
    observations: [reserve, loss, volatility, efficiency, breach_memory, shock, regime]  # what the agent sees
    # What an action multiplies: last year's `reserve`; that reserve `rolled` forward by the change
    # in the best estimate; or the best `estimate` itself, lifted to the floor.
    anchor: reserve
    actions: [-0.10, -0.066, -0.033, 0, 0.033, 0.066, 0.10]  # the changes that it chooses from
    reward:  # what it is penalised for
      weights: {shortfall: 5, tail: 8, inefficiency: 1, breach: 10}  # λ₁ to λ₄
      tail_form: buffer  # `buffer`: the CVaR of recent shortfalls; `per_step`: this step's excess over their VaR
      alpha: 0.90        # the tail's level is alpha + alpha_slope·volatility
      alpha_slope: 0.05  # 0 for a fixed level
      buffer: 1024       # how many recent shortfalls
    curriculum:  # the order in which it meets the regimes
      staged: true       # false mixes all regimes from the start
      steps_per_regime: 250000  # transitions of training in each regime
      ramp_episodes: 50  # from one regime's shocks to the next one's
      replay: 0          # the share of episodes drawn from earlier regimes
      size_blur: 0       # the sd of the noise added to log premium, in training only
    ppo:  # its learning algorithm
      environments: 128  # episodes run side by side
      rollout: 2048      # transitions per update
      minibatch: 2048    # transitions per gradient step
      epochs: 10         # passes over each rollout
      learning_rate: 0.0003  # Adam's
      anneal: false      # true lowers the rate to 0 over the curriculum
      gamma: 0.99        # the discount on each later year's reward
      gae_lambda: 0.95   # the advantage's decay
      clip_range: 0.2    # PPO's limit on one update
      entropy: 0.01      # the weight of the bonus for exploring
      value_weight: 0.5  # the weight of the value function's loss
      max_gradient_norm: 0.5  # longer gradients are cut to this
      layers: [64, 64]   # units in each hidden layer
      activation: tanh   # or relu
      normalise_observations: false  # by their running mean and sd
      normalise_rewards: true  # by the returns' running sd
      reward_clip: 10    # on the normalised reward; null for none

  hybrid:  # learns the margin over an actuarial estimate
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
      gamma: 0  # on this anchor, no decision bears on a later one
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

# Methods of your own, by name, which join the tables. docs/extending.md has examples.
#   flat: my_methods:flat_margin   # a function in my_methods.py, in this folder or on Python's path
#   dqn: {function: "my_methods:dqn", agent: hybrid, options: {steps: 50000}}
methods: {}

constrained:  # the agent that is given a limit; one policy serves every line and limit
  # Its lines, which may include names under `books`. `null` means each CAS line that `download.source`
  # has or, once `split` or `selection` is changed, the CAS lines among those at the top.
  lobs: null
  breach: 10  # the capital that is worth holding to avoid a breach of the floor, for the agent and the rule
  training:  # of each network; there is one for each of validation.folds
    steps_per_regime: 400000  # decisions
    ramp_episodes: 50         # from one regime's shocks to the next one's
    replay: 0.75              # the share of episodes drawn from earlier regimes
    input_noise: 1            # multiplies the noise added to the inputs
    layers: [32]              # the hidden layers' sizes
    environments: 1024        # episodes run side by side, in pairs that meet the same outcomes
    minibatches: 4            # in each epoch
    epochs: 2                 # in each update
    learning_rate: 0.005      # at the start; it falls in a line
    exploration: 0.3          # the opening sd of each action
  pricing:  # from a limit to a price of shortfall, on the training insurers that a network left out
    remedy: upper_bound  # the tail that must meet the limit: the line's own (`none`), `pooled` or its `upper_bound`
    confidence: 0.9      # of that bound
    draws: 4             # scenarios per observed step and regime
    resamples: 500       # of the insurers, for that bound
  check_limit: 0.1  # the one limit of the target limit_checks

baselines:  # the classical methods
  capped_actions: [-0.10, -0.066, -0.033, 0, 0.033, 0.066, 0.10]  # for every method named *_capped
  bootstrap: {percentile: 0.75, simulations: 100000, seed: 0}  # it books that percentile of its draws

tuning:  # of the rules, and of the formula that explains the hybrid, on training scenarios
  evaluations: 400  # of `cost`, at most, from each starting point
  seed: 0           # of the tuning's random draws

# ---- Evidence -----------------------------------------------------------------------------------

evaluation:  # the test scenarios, on which every method is scored
  draws: 4                      # scenarios per test path and regime
  shocks: [0.8, 1.0, 1.5, 2.0]  # the fixed-shock tests; 1.0 replays history
  seed: 0                       # of the scenarios and resamples
  resamples: 1000               # of the insurers, for the intervals
  min_loss: 0.01                # `rar` leaves out steps with a smaller loss
  cost: {shortfall: 5, tail: 8, inefficiency: 1, breach: 10}  # the weights in the metric `cost`

cold_regime: {trained_through: 1, scored_on: 3}  # regime levels, from 0 (calm) to 3 (recession)

sensitivity:  # rl_cvar retrained, with each variant's changes
  lobs: [wkcomp]  # the lines to train the variants on; null for those at the top
  variants:       # each has a name, and the agent's settings that differ
    - {name: alpha_900, reward: {alpha: 0.90, alpha_slope: 0}}
    - {name: alpha_925, reward: {alpha: 0.925, alpha_slope: 0}}
    - {name: alpha_950, reward: {alpha: 0.95, alpha_slope: 0}}
    - {name: strict_floor, reward: {alpha: 0.95, alpha_slope: 0}, floor: {base: 0.5, slope: 0.3}}
    - {name: tail_0, reward: {weights: {tail: 0}}}
    - {name: tail_32, reward: {weights: {tail: 32}}}
    - {name: inefficiency_4, reward: {weights: {inefficiency: 4}}}
    - {name: inefficiency_16, reward: {weights: {inefficiency: 16}}}

claims:  # what the paper's words are taken to mean
  material: 0.10     # "materially lower": by this share at least; "stable": within it
  comparable: 0.02   # "comparable" capital efficiency: at most this much lower
  bounded_rvr: 0.05  # "bounded" breaches: the highest rate that the paper reports for its agent
  sharp: 1.5         # "sharp increase": by this factor at least; "controlled": by less

# The next three are targets of their own. `lobs: null` means the lines listed at the top.

ablation:  # the hybrid retrained, with each variant's changes
  lobs: null
  variants:
    - {name: no_estimate, anchor: reserve, actions: &wide [-0.35, -0.2, -0.1, -0.04, 0, 0.04, 0.1, 0.25, 0.5, 1]}
    - {name: rolled_forward, anchor: rolled, actions: *wide}
    - {name: narrow_grid, actions: [-0.10, -0.066, -0.033, 0, 0.033, 0.066, 0.10]}
    - {name: buffer_tail, reward: {tail_form: buffer}}
    - {name: paper_state, observations: [reserve, loss, volatility, efficiency, breach_memory, shock, regime]}
    - {name: no_replay, curriculum: {replay: 0}}
    - {name: no_size_blur, curriculum: {size_blur: 0}}
    - name: paper_ppo
      curriculum: {steps_per_regime: 250000}
      ppo: {environments: 128, rollout: 2048, minibatch: 2048, epochs: 10, learning_rate: 0.0003, anneal: false,
            gamma: 0.99, entropy: 0.01, layers: [64, 64], normalise_observations: false, reward_clip: 10}
    - name: first_design  # a hybrid that stays closer to the paper's agent
      observations: [reserve, loss, volatility, efficiency, breach_memory, shock, regime,
                     lag, unpaid, size, above_estimate, above_floor]
      anchor: rolled
      actions: *wide
      reward: {alpha: 0.90, alpha_slope: 0.05}
      curriculum: {steps_per_regime: 250000, replay: 0.5, size_blur: 0}
      ppo: {environments: 256, rollout: 2304, minibatch: 576, epochs: 4, learning_rate: 0.001, anneal: false,
            gamma: 0.99, entropy: 0.01, layers: [64, 64], activation: relu, reward_clip: 10}

frontier:  # tail risk against capital, at several appetites for risk
  lobs: null  # null for the lines at the top
  appetites: [0.03, 0.1, 0.3, 1, 3]  # each multiplies λ₁ and λ₂, for the hybrid and the rule
  margins: [0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.8, 1.2, 1.6, 2.4]  # over chain ladder

calibration:  # picks α and the floor on the first validation fold, with the first seed
  lobs: null  # also the lines of the `validation` table
  agent: hybrid                                # whose settings are chosen
  alphas: [0.80, 0.95, 0.99]                   # the tail levels to try
  floors: [{base: 0.4, slope: 0.2}, {base: 0.5, slope: 0.3}]  # the floors to try
  tolerance: {cvar95: 0.05, rvr: 0.005}        # in the calm regime
  stress_tolerance: {cvar95: 0.10, rvr: 0.01}  # under every fixed shock

backtest:  # a target of its own, always on all six CAS lines
  levels: [0.95]  # the confidence of the bounds in its table
  draws: 10000    # of each triangle's bootstrap
  seed: 0         # of the bootstrap's draws

forecast:  # what a book will still cost; see docs/forecast-study.md
  lobs: [wkcomp, othliab, comauto, ppauto, medmal, prodliab]  # the forecast learns from them all
  valuations: [1997, 2007]  # the years that are scored: each edition's last
  mix:  # the network that mixes a book's own estimates, for any triangle, and its training
    books: 24000          # to learn from, for each seed
    simulated: 0.4        # the share of them that are simulated; the rest are the CAS's, distorted
    layers: [64, 64]      # units in each hidden layer
    steps: 3000           # of gradient descent
    batch: 48             # books in each step
    learning_rate: 0.006  # at the peak of its one cycle
    weight_decay: 0.1     # AdamW's
    feature_noise: 0.2    # added in training to the features of a whole book, in standard deviations
  blend:  # what acts on the trained networks' figures
    critic_weight: 0.85        # the most that the critic gets, on a small book that is like its US line
    chain_ladder_weight: 0.05  # set aside for the paid chain ladder, whatever the network says
    uplift: 1.075              # of the payments after the first year; the table forecast_calibration derives it
    widening: 1.4              # of their errors, with a quarter of it for the first year; likewise
  outside: null  # a CSV of real books to back-test; by default those in the chainladder package
  critic:  # the network for US lines, and its training
    layers: [64, 64]         # units in each hidden layer
    steps: 3000              # of gradient descent
    batch: 512               # states in each step
    learning_rate: 0.008     # at the peak of its one cycle
    weight_decay: 0.3        # AdamW's
    size_weight: 0.3         # a state is drawn in proportion to its scale to this power
    feature_noise: 1         # multiplies the noise added to the features in training
    targets: td              # `finished` learns only from accident years that have reached lag 10
    own_record: true         # false hides the rest of an origin's book from the critic
    credibility: 0.4         # the most weight that a large book's own classical estimates get
    credible_reserve: 30000  # thousands of US dollars; a reserve of this size gives them half of that
    widening: 1              # multiplies each quantile's distance from the median
  model:  # results/forecast/model.npz, for `rlcvar forecast --model`
    valuation_year: 2007  # training sees nothing later; the CAS's data end in 2016
    books: {}             # names under `books` to learn from too, with their lines: {motor: ppauto, marine: null}
  variants:  # for the target forecast_ablation: the first seed's critic, with these changes
    - {name: finished_only, targets: finished}
    - {name: no_own_record, own_record: false}
    - {name: no_credibility, credibility: 0}
    - {name: narrower, widening: 0.9}
    - {name: wider, widening: 1.1}

group:  # several lines under shared capital, on the forecast's lines; see docs/group-study.md
  # The cost of a run-off. `tail` weighs the CVaR, at `alpha`, of a group's shortfall over the nine years.
  weights: {idle: 1, short: 3, calls: 5, tail: 0, alpha: 0.95}
  stress:  # the scenario with more inflation
    inflation: [0, 0.02, 0.05, 0.10]  # excess claims inflation a year, in each hidden regime
    stay: 0.8                         # the chance that a regime lasts another year
    draws: 32                         # paths of inflation that each group is scored on
    seed: 0                           # of those paths
  sampling:  # the groups that train and test
    folds: 3    # of the groups, for cross-validation
    copies: 20  # of each training group, with its accident years weighted at random
    seed: 0     # of the folds and the copies
  ppo:  # the agent's training
    layers: [16]          # units in each hidden layer
    episodes: 256         # in each update
    updates: 24           # of the policy, at most
    epochs: 4             # passes over each update's episodes
    learning_rate: 0.01   # at the start; it falls in a line
    weight_decay: 0.3     # pulls the weights toward 0
    clip_range: 0.2       # PPO's limit on one update
    noise: 0.2            # of exploration, in spreads
    swap_lines: 0.3       # the chance that a line of a training episode is replaced by another insurer's
    held_out: 0.2         # the share of the training groups that only decides when to stop
  search: {evaluations: 400, restarts: 2}  # of each band rule's tuning
  frontier: [1, 8]  # other values of weights.short, for the figure of idle against short

report:  # how tables are shown
  decimals: 3       # in Markdown, LaTeX and pages; CSV keeps full precision
  confidence: 0.95  # of the intervals
