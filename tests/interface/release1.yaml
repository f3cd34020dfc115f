# Every public name of the first release. Nothing here may be removed or changed.
flags:
  reserve: [--as-of, --column, --confidence, --cumulative, --decimal, --encoding, --format, --help, --incremental,
    --last, --link-ratios, --lob, --loss-ratio, --measure, --output, --seed, --segment, --sheet, --tail]
  recommend: [--as-of, --column, --cumulative, --decimal, --encoding, --format, --help, --incremental, --lob, --output,
    --policy, --regime, --segment, --sheet, --unit]
  example: [--help]
  run: []
  init: [--help]
arguments:
  reserve: {source: required, measure: None, link_ratios: None, last: None, tail: '1.0', loss_ratio: None, confidence: None,
    lob: None, seed: '0', reading: keywords}
  recommend: {source: required, lob: None, unit: None, regime: '''calm''', policy: None, reading: keywords}
  load_policy: {path: required}
  Reserving-v0: {lob: '''wkcomp''', agent: '''rl_cvar''', regime: '0', settings: None, paths: None}
reading: [measure, incremental, cumulative, sheet, segment, columns, decimal, encoding, as_of]
column_roles: [origin, age, valuation, paid, incurred, premium, booked, segment]
settings: [version, lobs, seeds, compare, download.source, download.timeout_seconds, download.attempts, books, split.train_years,
  split.valuation_year, split.test_years, selection.min_premium, selection.first_loss_ratio, selection.min_paths,
  completion.copies, completion.donors, completion.min_incurred, completion.seed, validation.folds, validation.seed,
  regimes.calm.mean, regimes.calm.variance, regimes.moderate.mean, regimes.moderate.variance, regimes.volatile.mean,
  regimes.volatile.variance, regimes.recession.mean, regimes.recession.variance, losses.noise, losses.opening_volatility,
  losses.volatility_window, losses.volatility_scale, floor.base, floor.slope, floor.memory, agents.rl_cvar.observations,
  agents.rl_cvar.anchor, agents.rl_cvar.actions, agents.rl_cvar.reward.weights.shortfall, agents.rl_cvar.reward.weights.tail,
  agents.rl_cvar.reward.weights.inefficiency, agents.rl_cvar.reward.weights.breach, agents.rl_cvar.reward.tail_form,
  agents.rl_cvar.reward.alpha, agents.rl_cvar.reward.alpha_slope, agents.rl_cvar.reward.buffer, agents.rl_cvar.curriculum.staged,
  agents.rl_cvar.curriculum.steps_per_regime, agents.rl_cvar.curriculum.ramp_episodes, agents.rl_cvar.curriculum.replay,
  agents.rl_cvar.curriculum.size_blur, agents.rl_cvar.ppo.environments, agents.rl_cvar.ppo.rollout, agents.rl_cvar.ppo.minibatch,
  agents.rl_cvar.ppo.epochs, agents.rl_cvar.ppo.learning_rate, agents.rl_cvar.ppo.anneal, agents.rl_cvar.ppo.gamma,
  agents.rl_cvar.ppo.gae_lambda, agents.rl_cvar.ppo.clip_range, agents.rl_cvar.ppo.entropy, agents.rl_cvar.ppo.value_weight,
  agents.rl_cvar.ppo.max_gradient_norm, agents.rl_cvar.ppo.layers, agents.rl_cvar.ppo.activation, agents.rl_cvar.ppo.normalise_observations,
  agents.rl_cvar.ppo.normalise_rewards, agents.rl_cvar.ppo.reward_clip, agents.hybrid.observations, agents.hybrid.anchor,
  agents.hybrid.actions, agents.hybrid.reward.weights.shortfall, agents.hybrid.reward.weights.tail, agents.hybrid.reward.weights.inefficiency,
  agents.hybrid.reward.weights.breach, agents.hybrid.reward.tail_form, agents.hybrid.reward.alpha, agents.hybrid.reward.alpha_slope,
  agents.hybrid.reward.buffer, agents.hybrid.curriculum.staged, agents.hybrid.curriculum.steps_per_regime, agents.hybrid.curriculum.ramp_episodes,
  agents.hybrid.curriculum.replay, agents.hybrid.curriculum.size_blur, agents.hybrid.ppo.environments, agents.hybrid.ppo.rollout,
  agents.hybrid.ppo.minibatch, agents.hybrid.ppo.epochs, agents.hybrid.ppo.learning_rate, agents.hybrid.ppo.anneal,
  agents.hybrid.ppo.gamma, agents.hybrid.ppo.gae_lambda, agents.hybrid.ppo.clip_range, agents.hybrid.ppo.entropy,
  agents.hybrid.ppo.value_weight, agents.hybrid.ppo.max_gradient_norm, agents.hybrid.ppo.layers, agents.hybrid.ppo.activation,
  agents.hybrid.ppo.normalise_observations, agents.hybrid.ppo.normalise_rewards, agents.hybrid.ppo.reward_clip,
  baselines.capped_actions, baselines.bootstrap.percentile, baselines.bootstrap.simulations, baselines.bootstrap.seed,
  tuning.evaluations, tuning.seed, evaluation.draws, evaluation.shocks, evaluation.seed, evaluation.resamples, evaluation.min_loss,
  evaluation.cost.shortfall, evaluation.cost.tail, evaluation.cost.inefficiency, evaluation.cost.breach, cold_regime.trained_through,
  cold_regime.scored_on, sensitivity.lobs, sensitivity.variants, claims.material, claims.comparable, claims.bounded_rvr,
  claims.sharp, ablation.lobs, ablation.variants, frontier.lobs, frontier.appetites, frontier.margins, calibration.lobs,
  calibration.agent, calibration.alphas, calibration.floors, calibration.tolerance.cvar95, calibration.tolerance.rvr,
  calibration.stress_tolerance.cvar95, calibration.stress_tolerance.rvr, backtest.levels, backtest.draws, backtest.seed,
  report.decimals, report.confidence]
outputs:
  reserve:
    flags: [--confidence, '0.95', --lob, wkcomp]
    keys:
      origins: [origin, age, latest, cdf, ultimate, reserve, mack_se, premium, bf_ultimate, bf_reserve, reserve_at_confidence,
        margin, cvar, calibrated_reserve]
      total: [latest, ultimate, reserve, mack_se, premium, bf_ultimate, bf_reserve, reserve_at_confidence, margin,
        cvar, calibrated_reserve]
      track_record: [method, reserve, margin, coverage, width, coverage_all]
      link_ratios: [from_age, to_age, average, link_ratio, cdf, sigma]
      basis: [measure, last, tail, loss_ratio, confidence, seed, draws, bootstrap, lob, track_record_level]
      reading: []
      notes: []
      warnings: []
  recommend:
    flags: [--lob, wkcomp, --unit, thousands]
    keys:
      origins: [origin, lag, incurred, chain_ladder_ultimate, expected_incurred, volatility, floor, margin, ultimate_to_book,
        decided_by, paid, reserve_to_hold, booked, change, formula_reserve, reserve_calm, reserve_moderate, reserve_volatile,
        reserve_recession]
      total: [incurred, chain_ladder_ultimate, expected_incurred, floor, margin, ultimate_to_book, paid, reserve_to_hold,
        booked, change, formula_reserve, reserve_calm, reserve_moderate, reserve_volatile, reserve_recession]
      formula: [lag, growth, payout, rate]
      track_record: [method, shortfall_rate, cvar95, rvr, capital, cost]
      basis: [regime, usd_per_unit, lob, agent, seed, data_sha256]
      reading: []
      notes: []
      warnings: []
rules: [ablation, all, backtest, backtest_calibration, backtest_score, baselines, calibration, claims, cold_regime,
  comparison, data, design_claims, docs, equal_capital, evaluate_fixed_shock, evaluate_stochastic, figures, fixed_shock,
  forgetting, formula, frontier, intervals, models, paths, policies, regimes, replication, report, scores, sensitivity,
  tables, train, validation]
tables:
  ablation: [lob, method, rar, cvar95, ces, rvr, cost, capital, rar_sd, rar_low, rar_high, cvar95_sd, cvar95_low,
    cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high, capital_sd,
    capital_low, capital_high, cvar95_difference, cvar95_difference_low, cvar95_difference_high, cvar95_verdict,
    ces_difference, ces_difference_low, ces_difference_high, ces_verdict, rvr_difference, rvr_difference_low, rvr_difference_high,
    rvr_verdict, cost_difference, cost_difference_low, cost_difference_high, cost_verdict, capital_difference, capital_difference_low,
    capital_difference_high]
  backtest: [lob, method, edition, level, triangles, coverage, width, total_width, interval_coverage, ks]
  calibration: [lob, method, alpha, floor_base, floor_slope, capital, cvar95, cvar95_low, cvar95_high, rvr, rvr_low,
    rvr_high, stress_cvar95, stress_rvr, outcome]
  design_claims: [lob, ingredient, metric, with, without, difference, difference_low, difference_high, verdict]
  equal_capital: [lob, method, scenarios, appetite, capital, against, cvar95, cvar95_against, cvar95_difference,
    cvar95_difference_low, cvar95_difference_high, cvar95_verdict]
  frontier: [lob, method, rar, cvar95, ces, rvr, cost, capital, shortfall_rate, rar_sd, rar_low, rar_high, cvar95_sd,
    cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high,
    capital_sd, capital_low, capital_high, shortfall_rate_sd, shortfall_rate_low, shortfall_rate_high, scenarios,
    setting]
  validation: [lob, method, rar, cvar95, ces, rvr, cost, fold, cost_over_rule]
  claims: [lob, claim, name, test, ours, against_static, against_capped, against_yearly, verdict_static, verdict_capped,
    verdict_yearly]
  cold_regime: [lob, method, regime, rar, cvar95, ces, rvr, cost, capital, rar_sd, rar_low, rar_high, cvar95_sd,
    cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high,
    capital_sd, capital_low, capital_high, regime_name]
  comparison: [lob, method, rar, cvar95, ces, rvr, cost, capital, shortfall_rate, rar_sd, rar_low, rar_high, cvar95_sd,
    cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high,
    capital_sd, capital_low, capital_high, shortfall_rate_sd, shortfall_rate_low, shortfall_rate_high]
  data: [lob, sample, outcome, paths, premium_share]
  fixed_shock: [lob, method, shock, rar, cvar95, ces, rvr, cost, capital, rar_sd, rar_low, rar_high, cvar95_sd,
    cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high,
    capital_sd, capital_low, capital_high]
  forgetting: [lob, method, regime, rar, cvar95, ces, rvr, cost, capital, rar_sd, rar_low, rar_high, cvar95_sd,
    cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high,
    capital_sd, capital_low, capital_high, regime_name, checkpoint]
  formula: [lob, lag, growth, payout, margin, per_volatility, per_unpaid, size_exponent]
  intervals: [lob, method, against, cvar95_difference, cvar95_difference_low, cvar95_difference_high, cvar95_verdict,
    ces_difference, ces_difference_low, ces_difference_high, ces_verdict, rvr_difference, rvr_difference_low, rvr_difference_high,
    rvr_verdict, cost_difference, cost_difference_low, cost_difference_high, cost_verdict, capital_difference, capital_difference_low,
    capital_difference_high]
  regimes: [lob, method, regime, rar, cvar95, ces, rvr, cost, capital, rar_sd, rar_low, rar_high, cvar95_sd, cvar95_low,
    cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high, capital_sd,
    capital_low, capital_high, regime_name]
  replication: [lob, method, shock, rar, cvar95, ces, rvr, cost, capital, rar_sd, rar_low, rar_high, cvar95_sd,
    cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high,
    capital_sd, capital_low, capital_high, cvar95_paper_form, table, paper_rar, paper_cvar95, paper_ces, paper_rvr]
  sensitivity: [lob, method, rar, cvar95, ces, rvr, cost, capital, reversal_rate, rar_sd, rar_low, rar_high, cvar95_sd,
    cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high,
    capital_sd, capital_low, capital_high, reversal_rate_sd, reversal_rate_low, reversal_rate_high, alpha, alpha_slope,
    floor_base, floor_slope, tail_weight, inefficiency_weight]
methods: [chain_ladder_static, chain_ladder_capped, chain_ladder, bornhuetter_ferguson_static, bornhuetter_ferguson_capped,
  bornhuetter_ferguson, bootstrap_static, bootstrap_capped, bootstrap, rule_capped, rule, rl_cvar, hybrid, hybrid_formula,
  hindsight_capped]
