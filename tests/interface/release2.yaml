# Every public name of the second release. Nothing here may be removed or changed.
flags:
  forecast: [--all-segments, --as-of, --column, --confidence, --cumulative, --decimal, --encoding, --format,
    --help, --incremental, --incurred-is, --inputs, --lob, --measure, --model, --output, --part-year, --period,
    --segment, --sheet, --sum, --to, --unit]
  reserve: [--as-of, --average, --benktander, --cash-flows, --column, --confidence, --cumulative, --decay,
    --decimal, --diagnostics, --discount, --encoding, --exclude, --format, --help, --incremental, --incurred-is,
    --inflation, --last, --link-ratios, --lob, --loss-ratio, --measure, --munich, --munich-sigma, --one-year,
    --output, --part-year, --period, --seed, --segment, --sheet, --sum, --tail, --tail-se, --tail-sigma, --trend]
  review: [--as-of, --choices, --column, --confidence, --cumulative, --decimal, --discount, --encoding, --format,
    --help, --incremental, --incurred-is, --inflation, --lob, --output, --part-year, --period, --previous,
    --segment, --sheet, --sum, --unit, --write-choices]
  recommend: [--as-of, --column, --cumulative, --decimal, --encoding, --format, --help, --incremental, --incurred-is,
    --lob, --output, --part-year, --period, --policy, --regime, --segment, --sheet, --sum, --unit]
  example: [--help, --several-lines]
  run: []
  init: [--help]
# Each with its default.
arguments:
  reserve: {source: required, measure: None, link_ratios: None, last: None, average: '''volume''', exclude: (),
    tail: '1.0', tail_se: None, tail_sigma: None, loss_ratio: None, trend: None, decay: None, benktander: 'False',
    munich: 'False', munich_sigma: None, diagnostics: 'False', one_year: 'False', cash_flows: 'False', discount: None,
    inflation: None, confidence: None, lob: None, seed: '0', reading: keywords}
  recommend: {source: required, lob: None, unit: None, regime: '''calm''', policy: None, reading: keywords}
  review: {source: required, choices: None, previous: None, unit: None, lob: None, confidence: None, discount: None,
    inflation: None, reading: keywords}
  forecast: {source: required, lob: None, unit: None, incurred_is: None, to: '''ultimate''', confidence: '0.75',
    inputs: None, all_segments: 'False', model: None, reading: keywords}
  evaluate: {policy: required, lob: None, agent: None, problem: '''line''', regime: None, shock: None, inputs: None,
    scenario: None, fold: None, settings: None, data: None, name: None}
  load_policy: {path: required}
  Reserving-v0: {lob: '''wkcomp''', agent: '''rl_cvar''', regime: '0', settings: None, paths: None}
  GroupReserving-v0: {inputs: '''case''', scenario: '''history''', fold: None, lines: None, resample: 'False',
    settings: None, data: None}
# Those that may be given by position, in order.
positional:
  reserve: [source]
  recommend: [source]
  review: [source]
  forecast: [source]
  evaluate: [policy, lob, agent]
  load_policy: [path]
  Reserving-v0: [lob, agent, regime, settings, paths]
  GroupReserving-v0: [inputs, scenario, fold, lines, resample, settings, data]
reading: [measure, incremental, cumulative, sheet, segment, columns, decimal, encoding, as_of, part_year,
  period, sum, incurred_is]
column_roles: [origin, age, valuation, paid, incurred, case, ibnr, premium, booked, segment]
settings: [version, lobs, seeds, compare, download.source, download.timeout_seconds, download.attempts, books,
  split.train_years, split.valuation_year, split.test_years, selection.min_premium, selection.first_loss_ratio,
  selection.min_paths, completion.copies, completion.donors, completion.min_incurred, completion.seed, validation.folds,
  validation.seed, regimes.calm.mean, regimes.calm.variance, regimes.moderate.mean, regimes.moderate.variance,
  regimes.volatile.mean, regimes.volatile.variance, regimes.recession.mean, regimes.recession.variance, losses.noise,
  losses.opening_volatility, losses.volatility_window, losses.volatility_scale, floor.base, floor.slope, floor.memory,
  agents.rl_cvar.observations, agents.rl_cvar.anchor, agents.rl_cvar.actions, agents.rl_cvar.reward.weights.shortfall,
  agents.rl_cvar.reward.weights.tail, agents.rl_cvar.reward.weights.inefficiency, agents.rl_cvar.reward.weights.breach,
  agents.rl_cvar.reward.tail_form, agents.rl_cvar.reward.alpha, agents.rl_cvar.reward.alpha_slope, agents.rl_cvar.reward.buffer,
  agents.rl_cvar.curriculum.staged, agents.rl_cvar.curriculum.steps_per_regime, agents.rl_cvar.curriculum.ramp_episodes,
  agents.rl_cvar.curriculum.replay, agents.rl_cvar.curriculum.size_blur, agents.rl_cvar.ppo.environments,
  agents.rl_cvar.ppo.rollout, agents.rl_cvar.ppo.minibatch, agents.rl_cvar.ppo.epochs, agents.rl_cvar.ppo.learning_rate,
  agents.rl_cvar.ppo.anneal, agents.rl_cvar.ppo.gamma, agents.rl_cvar.ppo.gae_lambda, agents.rl_cvar.ppo.clip_range,
  agents.rl_cvar.ppo.entropy, agents.rl_cvar.ppo.value_weight, agents.rl_cvar.ppo.max_gradient_norm, agents.rl_cvar.ppo.layers,
  agents.rl_cvar.ppo.activation, agents.rl_cvar.ppo.normalise_observations, agents.rl_cvar.ppo.normalise_rewards,
  agents.rl_cvar.ppo.reward_clip, agents.hybrid.observations, agents.hybrid.anchor, agents.hybrid.actions,
  agents.hybrid.reward.weights.shortfall, agents.hybrid.reward.weights.tail, agents.hybrid.reward.weights.inefficiency,
  agents.hybrid.reward.weights.breach, agents.hybrid.reward.tail_form, agents.hybrid.reward.alpha, agents.hybrid.reward.alpha_slope,
  agents.hybrid.reward.buffer, agents.hybrid.curriculum.staged, agents.hybrid.curriculum.steps_per_regime,
  agents.hybrid.curriculum.ramp_episodes, agents.hybrid.curriculum.replay, agents.hybrid.curriculum.size_blur,
  agents.hybrid.ppo.environments, agents.hybrid.ppo.rollout, agents.hybrid.ppo.minibatch, agents.hybrid.ppo.epochs,
  agents.hybrid.ppo.learning_rate, agents.hybrid.ppo.anneal, agents.hybrid.ppo.gamma, agents.hybrid.ppo.gae_lambda,
  agents.hybrid.ppo.clip_range, agents.hybrid.ppo.entropy, agents.hybrid.ppo.value_weight, agents.hybrid.ppo.max_gradient_norm,
  agents.hybrid.ppo.layers, agents.hybrid.ppo.activation, agents.hybrid.ppo.normalise_observations, agents.hybrid.ppo.normalise_rewards,
  agents.hybrid.ppo.reward_clip, methods, baselines.capped_actions, baselines.bootstrap.percentile, baselines.bootstrap.simulations,
  baselines.bootstrap.seed, tuning.evaluations, tuning.seed, evaluation.draws, evaluation.shocks, evaluation.seed,
  evaluation.resamples, evaluation.min_loss, evaluation.cost.shortfall, evaluation.cost.tail, evaluation.cost.inefficiency,
  evaluation.cost.breach, cold_regime.trained_through, cold_regime.scored_on, sensitivity.lobs, sensitivity.variants,
  claims.material, claims.comparable, claims.bounded_rvr, claims.sharp, ablation.lobs, ablation.variants,
  frontier.lobs, frontier.appetites, frontier.margins, calibration.lobs, calibration.agent, calibration.alphas,
  calibration.floors, calibration.tolerance.cvar95, calibration.tolerance.rvr, calibration.stress_tolerance.cvar95,
  calibration.stress_tolerance.rvr, backtest.levels, backtest.draws, backtest.seed, forecast.lobs, forecast.valuations,
  forecast.critic.layers, forecast.critic.steps, forecast.critic.batch, forecast.critic.learning_rate, forecast.critic.weight_decay,
  forecast.critic.size_weight, forecast.critic.feature_noise, forecast.critic.targets, forecast.critic.own_record,
  forecast.critic.credibility, forecast.critic.credible_reserve, forecast.critic.widening, forecast.model.valuation_year,
  forecast.model.books, forecast.variants, group.weights.idle, group.weights.short, group.weights.calls, group.weights.tail,
  group.weights.alpha, group.stress.inflation, group.stress.stay, group.stress.draws, group.stress.seed, group.sampling.folds,
  group.sampling.copies, group.sampling.seed, group.ppo.layers, group.ppo.episodes, group.ppo.updates, group.ppo.epochs,
  group.ppo.learning_rate, group.ppo.weight_decay, group.ppo.clip_range, group.ppo.noise, group.ppo.swap_lines,
  group.ppo.held_out, group.search.evaluations, group.search.restarts, group.frontier, report.decimals, report.confidence]
# A review's choices, with every key and method.
choices:
  version: 1
  unit: thousands
  discount: 3%
  confidence: 0.8
  inflation: 0.03
  correlation: 0.3
  risk_margin: {rate: 4.75%, taper: 0.96, floor: 0.5, capital: 9000}
  defaults:
    paid: {last: 5}
    trend: 0.01
    decay: 0.8
  segments:
    Commercial auto:
      lob: comauto
      paid:
        average: simple
        link_ratios: {1: 2.1}
        tail: 1.05
        tail_se: 0.01
        tail_sigma: 0.1
      incurred:
        exclude: [high, '2019:2']
        tail: loglinear
      loss_ratio: {2025: 72%}
      method: {paid_chain_ladder: 1, incurred_chain_ladder: 1, paid_bf: 1, incurred_bf: 1, paid_benktander: 1,
        incurred_benktander: 1, munich: 1, forecast: 1}
      reason: Every method.
      origins:
        2021: {ultimate: 16500, reason: A large claim.}
        2022: {method: incurred_bf, reason: A slow year.}
# keys: the JSON's, by dotted path. columns: the CSV's, and the frame's index and columns.
outputs:
  reserve:
    command: reserve
    file: example.csv
    flags: [--confidence, '0.95', --lob, wkcomp]
    keywords: {confidence: 0.95, lob: wkcomp}
    keys:
      answer: []
      origins: [origin, age, latest, cdf, ultimate, reserve, mack_se, premium, bf_ultimate, bf_reserve, reserve_at_confidence,
        margin, cvar, calibrated_reserve]
      total: [latest, ultimate, reserve, mack_se, premium, bf_ultimate, bf_reserve, reserve_at_confidence,
        margin, cvar, calibrated_reserve]
      track_record: [method, reserve, margin, coverage, width, coverage_all]
      link_ratios: [from_age, to_age, average, link_ratio, cdf, sigma, simple_average]
      basis: [measure, last, tail, loss_ratio, confidence, seed, draws, bootstrap, lob, track_record_level]
      reading: []
      notes: []
      warnings: []
    attrs: [answer, track_record, link_ratios, basis, reading, notes, warnings]
    columns: [origin, age, latest, cdf, ultimate, reserve, mack_se, premium, bf_ultimate, bf_reserve, reserve_at_confidence,
      margin, cvar, calibrated_reserve]
  reserve_in_full:
    command: reserve
    file: example.csv
    flags: [--last, '5', --tail, loglinear, --trend, '0.01', --decay, '0.75', --benktander, --munich, --diagnostics,
      --one-year, --cash-flows, --discount, '0.03', --inflation, '0.02']
    keywords: {last: 5, tail: loglinear, trend: 0.01, decay: 0.75, benktander: true, munich: true, diagnostics: true,
      one_year: true, cash_flows: true, discount: 0.03, inflation: 0.02}
    keys:
      answer: []
      origins: [origin, age, latest, cdf, ultimate, reserve, mack_se, cdr_se, premium, bf_ultimate, bf_reserve,
        expected_loss_ratio, benktander_ultimate, benktander_reserve, munich_paid, munich_incurred, munich_reserve,
        discounted_reserve, stressed_reserve, discounted_stressed_reserve]
      total: [latest, ultimate, reserve, mack_se, cdr_se, premium, bf_ultimate, bf_reserve, benktander_ultimate,
        benktander_reserve, munich_paid, munich_incurred, munich_reserve, discounted_reserve, stressed_reserve,
        discounted_stressed_reserve]
      cash_flows: [months, payments, discounted, stressed]
      link_ratios: [from_age, to_age, average, link_ratio, cdf, sigma, simple_average]
      origin_link_ratios: [origin, 1-2, 2-3, 3-4, 4-5, 5-6, 6-7, 7-8, 8-9, 9-10]
      tests: [test, statistic, mean, variance, deviations, result]
      basis: [measure, last, tail, tail_se, tail_sigma, loss_ratio, munich_lambda_paid, munich_lambda_incurred,
        discount, inflation]
      reading: []
      notes: []
      warnings: []
    attrs: [answer, cash_flows, link_ratios, origin_link_ratios, tests, basis, reading, notes, warnings]
    columns: [origin, age, latest, cdf, ultimate, reserve, mack_se, cdr_se, premium, bf_ultimate, bf_reserve,
      expected_loss_ratio, benktander_ultimate, benktander_reserve, munich_paid, munich_incurred, munich_reserve,
      discounted_reserve, stressed_reserve, discounted_stressed_reserve]
  reserve_simple:
    command: reserve
    file: example.csv
    flags: [--average, simple, --loss-ratio, '0.7', --exclude, high]
    keywords: {average: simple, loss_ratio: 0.7, exclude: high}
    keys:
      answer: []
      origins: [origin, age, latest, cdf, ultimate, reserve, mack_se, premium, bf_ultimate, bf_reserve]
      total: [latest, ultimate, reserve, mack_se, premium, bf_ultimate, bf_reserve]
      link_ratios: [from_age, to_age, average, link_ratio, cdf, sigma, volume_average]
      basis: [measure, last, tail, loss_ratio]
      reading: []
      notes: []
      warnings: []
    attrs: [answer, link_ratios, basis, reading, notes, warnings]
    columns: [origin, age, latest, cdf, ultimate, reserve, mack_se, premium, bf_ultimate, bf_reserve]
  recommend:
    command: recommend
    file: example.csv
    flags: [--lob, wkcomp, --unit, thousands]
    keywords: {lob: wkcomp, unit: thousands}
    keys:
      answer: []
      origins: [origin, lag, incurred, chain_ladder_ultimate, expected_incurred, volatility, floor, margin,
        ultimate_to_book, decided_by, paid, reserve_to_hold, booked, change, formula_reserve, reserve_calm,
        reserve_moderate, reserve_volatile, reserve_recession]
      total: [incurred, chain_ladder_ultimate, expected_incurred, floor, margin, ultimate_to_book, paid, reserve_to_hold,
        booked, change, formula_reserve, reserve_calm, reserve_moderate, reserve_volatile, reserve_recession]
      formula: [lag, growth, payout, rate]
      track_record: [method, shortfall_rate, cvar95, rvr, capital, cost]
      basis: [regime, usd_per_unit, lob, agent, seed, data_sha256]
      reading: []
      notes: []
      warnings: []
    attrs: [answer, formula, track_record, basis, reading, notes, warnings]
    columns: [origin, lag, incurred, chain_ladder_ultimate, expected_incurred, volatility, floor, margin,
      ultimate_to_book, decided_by, paid, reserve_to_hold, booked, change, formula_reserve, reserve_calm,
      reserve_moderate, reserve_volatile, reserve_recession]
  forecast:
    command: forecast
    file: lines.csv
    flags: [--unit, thousands, --segment, Commercial auto]
    keywords: {unit: thousands, segment: Commercial auto}
    keys:
      answer: []
      origins: [origin, paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder,
        method, booked_reserve, surplus, booked_confidence, hold, release]
      total: [paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder, booked_reserve,
        surplus, booked_confidence, hold, release]
      bridge: [origin, chain_ladder, industry_pattern, own_record, case_reserves, tail, skew, best_estimate]
      track_record: [books, count, error, chain_ladder_error, coverage, coverage_95]
      basis: [lob, inputs, to, confidence, usd_per_unit, model, model_valuation, origin_correlation]
      reading: []
      notes: []
      warnings: []
    attrs: [answer, bridge, track_record, basis, reading, notes, warnings]
    columns: [origin, paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder, method,
      booked_reserve, surplus, booked_confidence, hold, release]
  forecast_booked:
    command: forecast
    file: example.csv
    flags: [--unit, thousands, --lob, wkcomp, --incurred-is, booked, --inputs, booked, --to, lag10]
    keywords: {unit: thousands, lob: wkcomp, incurred_is: booked, inputs: booked, to: lag10}
    keys:
      answer: []
      origins: [origin, paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder,
        method, hold, release]
      total: [paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder, hold, release]
      bridge: [origin, chain_ladder, industry_pattern, own_record, booked_reserves, skew, best_estimate]
      track_record: [books, count, error, chain_ladder_error, coverage, coverage_95]
      basis: [lob, inputs, to, confidence, usd_per_unit, model, model_valuation, origin_correlation]
      reading: []
      notes: []
      warnings: []
    attrs: [answer, bridge, track_record, basis, reading, notes, warnings]
    columns: [origin, paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder, method,
      hold, release]
  forecast_segments:
    command: forecast
    file: lines.csv
    flags: [--unit, thousands, --all-segments]
    keywords: {unit: thousands, all_segments: true}
    keys:
      answer: []
      segments: [segment, paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder,
        lob, inputs, standalone, allocated, diversification, booked_reserve, surplus, booked_confidence, hold,
        release]
      total: [paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder, standalone,
        allocated, diversification, booked_reserve, surplus, booked_confidence, hold, release]
      bridge: [segment, chain_ladder, industry_pattern, own_record, case_reserves, tail, skew, best_estimate]
      track_record: [segment, books, count, error, chain_ladder_error, coverage, coverage_95]
      origins: [segment, origin, paid, best_estimate, median, reserve_at_confidence, method]
      basis: [to, confidence, usd_per_unit, model, model_valuation, origin_correlation, line_correlation]
      reading: []
      notes: []
      warnings: []
    attrs: [answer, bridge, track_record, origins, basis, reading, notes, warnings]
    columns: [segment, paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder,
      lob, inputs, standalone, allocated, diversification, booked_reserve, surplus, booked_confidence, hold,
      release]
  review:
    command: review
    file: lines.csv
    flags: [--choices, choices.yaml, --previous, previous.json]
    keywords: {choices: choices.yaml, previous: previous.json}
    keys:
      format: []
      kind: []
      answer: []
      total: [paid, case_reserve, ibnr, reserve, low, high, booked, surplus, paid_chain_ladder, incurred_chain_ladder,
        paid_bf, incurred_bf, paid_benktander, incurred_benktander, munich, forecast, default_reserve, effect_of_choices,
        paid_actual, paid_expected, paid_excess, incurred_actual, incurred_expected, incurred_excess, discounted_reserve,
        stressed_reserve, standard_error, one_year_error, risk_adjustment_alone, risk_adjustment, capital,
        risk_margin]
      segments: [segment, paid, case_reserve, ibnr, reserve, low, high, booked, surplus, paid_chain_ladder,
        incurred_chain_ladder, paid_bf, incurred_bf, paid_benktander, incurred_benktander, munich, forecast,
        default_reserve, effect_of_choices, paid_actual, paid_expected, paid_excess, incurred_actual, incurred_expected,
        incurred_excess, discounted_reserve, stressed_reserve, standard_error, one_year_error, risk_adjustment_alone,
        risk_adjustment, capital, risk_margin]
      look_into: []
      missing: []
      movement: [segment, previous_reserve, paid_since, new_origins, change_in_ultimates, reserve]
      cash_flows: [months, payments, discounted, stressed]
      notes: []
      warnings: []
      valuation: []
      version: []
      inputs: [role, name, sha256]
      reading_options: []
      choices: [version, unit, confidence, discount, inflation, correlation, risk_margin, defaults, segments]
      yield_curve: [terms, rates]
      track_record: [method, mape, median_ape, money_error, bias, interval_coverage, coverage_75]
      details: []
      details.Commercial auto: [origins, unfinished_origin, paid, incurred, notes, warnings, reading, findings]
      details.Commercial auto.origins: [origin, paid, case_reserve, ibnr, reserve, ultimate, premium, loss_ratio,
        booked, surplus, change_in_ultimate, basis, paid_chain_ladder, incurred_chain_ladder, paid_bf, incurred_bf,
        paid_benktander, incurred_benktander, munich, forecast, paid_expected_loss_ratio, incurred_expected_loss_ratio,
        paid_actual, paid_expected, paid_excess, incurred_actual, incurred_expected, incurred_excess]
      details.Commercial auto.paid: [link_ratios, tests]
      details.Commercial auto.paid.link_ratios: [from_age, to_age, average, link_ratio, cdf, sigma, volume_average]
      details.Commercial auto.paid.tests: [test, statistic, mean, variance, deviations, result]
      details.Commercial auto.incurred: [link_ratios, tests]
      details.Commercial auto.incurred.link_ratios: [from_age, to_age, average, link_ratio, cdf, sigma, simple_average]
      details.Commercial auto.incurred.tests: [test, statistic, mean, variance, deviations, result]
    attrs: [look_into, missing, answer, movement, cash_flows, notes, warnings, valuation, version, inputs,
      reading_options, choices, yield_curve, track_record, details]
    columns: [segment, paid, case_reserve, ibnr, reserve, low, high, booked, surplus, paid_chain_ladder, incurred_chain_ladder,
      paid_bf, incurred_bf, paid_benktander, incurred_benktander, munich, forecast, default_reserve, effect_of_choices,
      paid_actual, paid_expected, paid_excess, incurred_actual, incurred_expected, incurred_excess, discounted_reserve,
      stressed_reserve, standard_error, one_year_error, risk_adjustment_alone, risk_adjustment, capital, risk_margin]
constants:
  rlcvar.group.controls.OBSERVATIONS: [share, surplus, group_surplus, certainty, opening, time, inflation,
    booked]
# The fields that a user's own policy or method is given.
state: [t, reserve, loss, paid, unpaid, volatility, shock, regime, floor, breach_memory, premium]
position: [year, present, carried, views, inflation]
views: [median, spread, paid, case, cape_cod, booked]
training: [lob, seed, incurred, paid, premium, env]
# The columns that `evaluate` returns.
scores:
  line: [lob, method, rar, cvar95, ces, rvr, cost, capital, shortfall_rate, rar_sd, rar_low, rar_high, cvar95_sd,
    cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high,
    capital_sd, capital_low, capital_high, shortfall_rate_sd, shortfall_rate_low, shortfall_rate_high]
  group: [scenario, inputs, method, groups, cost, idle, short, calls, cvar95, cost_sd, cost_low, cost_high,
    idle_sd, idle_low, idle_high, short_sd, short_low, short_high, calls_sd, calls_low, calls_high, cvar95_sd,
    cvar95_low, cvar95_high]
rules: [ablation, all, backtest, backtest_calibration, backtest_score, baselines, calibration, claims, cold_regime,
  comparison, completion, data, design_claims, docs, equal_capital, evaluate_fixed_shock, evaluate_own_method,
  evaluate_stochastic, figures, fixed_shock, forecast, forecast_ablation, forecast_docs, forecast_misses,
  forecast_model, forecast_summary, forgetting, formula, frontier, group, group_coverage, group_docs, group_findings,
  group_held_out, group_policy, group_worst, intervals, models, paths, policies, regimes, replication, report,
  rule_coefficients, scores, selection, sensitivity, ship, tables, train, validation]
tables:
  ablation: [lob, method, rar, cvar95, ces, rvr, cost, capital, rar_sd, rar_low, rar_high, cvar95_sd, cvar95_low,
    cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high, capital_sd,
    capital_low, capital_high, cvar95_difference, cvar95_difference_low, cvar95_difference_high, cvar95_verdict,
    ces_difference, ces_difference_low, ces_difference_high, ces_verdict, rvr_difference, rvr_difference_low,
    rvr_difference_high, rvr_verdict, cost_difference, cost_difference_low, cost_difference_high, cost_verdict,
    capital_difference, capital_difference_low, capital_difference_high]
  backtest: [lob, method, edition, level, triangles, coverage, width, total_width, interval_coverage, ks]
  calibration: [lob, method, alpha, floor_base, floor_slope, capital, cvar95, cvar95_low, cvar95_high, rvr,
    rvr_low, rvr_high, stress_cvar95, stress_rvr, outcome]
  claims: [lob, claim, name, test, ours, against_static, against_capped, against_yearly, verdict_static, verdict_capped,
    verdict_yearly]
  cold_regime: [lob, method, regime, rar, cvar95, ces, rvr, cost, capital, rar_sd, rar_low, rar_high, cvar95_sd,
    cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high,
    capital_sd, capital_low, capital_high, regime_name]
  comparison: [lob, method, rar, cvar95, ces, rvr, cost, capital, shortfall_rate, rar_sd, rar_low, rar_high,
    cvar95_sd, cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low,
    cost_high, capital_sd, capital_low, capital_high, shortfall_rate_sd, shortfall_rate_low, shortfall_rate_high]
  completion: [lob, seed, peak_observed, peak_completed, rise_observed, rise_completed]
  data: [lob, sample, outcome, paths, premium_share]
  design_claims: [lob, ingredient, metric, with, without, difference, difference_low, difference_high, verdict]
  equal_capital: [lob, method, scenarios, appetite, capital, against, cvar95, cvar95_against, cvar95_difference,
    cvar95_difference_low, cvar95_difference_high, cvar95_verdict]
  fixed_shock: [lob, method, shock, rar, cvar95, ces, rvr, cost, capital, rar_sd, rar_low, rar_high, cvar95_sd,
    cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high,
    capital_sd, capital_low, capital_high]
  forecast: [valuation, horizon, inputs, method, lob, size, triangles, mape, mape_low, mape_high, crps, crps_low,
    crps_high, coverage, coverage_low, coverage_high, coverage_75, coverage_75_low, coverage_75_high, money_error,
    money_error_low, money_error_high, bias, bias_low, bias_high, mape_change, mape_change_low, mape_change_high,
    money_error_change, money_error_change_low, money_error_change_high, median_ape, width, interval_coverage,
    ks]
  forecast_ablation: [valuation, horizon, inputs, method, lob, size, triangles, mape, mape_low, mape_high,
    crps, crps_low, crps_high, coverage, coverage_low, coverage_high, coverage_75, coverage_75_low, coverage_75_high,
    money_error, money_error_low, money_error_high, bias, bias_low, bias_high, mape_change, mape_change_low,
    mape_change_high, money_error_change, money_error_change_low, money_error_change_high, median_ape, width,
    interval_coverage, ks]
  forecast_misses: [valuation, worst_by, lob, company, paid, outcome, median, chain_ladder, error, percentile]
  forecast_summary: [valuation, horizon, inputs, method, lob, size, triangles, mape, mape_low, mape_high,
    crps, crps_low, crps_high, coverage, coverage_low, coverage_high, coverage_75, coverage_75_low, coverage_75_high,
    money_error, money_error_low, money_error_high, bias, bias_low, bias_high, mape_change, mape_change_low,
    mape_change_high, money_error_change, money_error_change_low, money_error_change_high, median_ape, width,
    interval_coverage, ks]
  forgetting: [lob, method, regime, rar, cvar95, ces, rvr, cost, capital, rar_sd, rar_low, rar_high, cvar95_sd,
    cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high,
    capital_sd, capital_low, capital_high, regime_name, checkpoint]
  formula: [lob, lag, growth, payout, margin, per_volatility, per_unpaid, size_exponent]
  frontier: [lob, method, rar, cvar95, ces, rvr, cost, capital, shortfall_rate, rar_sd, rar_low, rar_high,
    cvar95_sd, cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low,
    cost_high, capital_sd, capital_low, capital_high, shortfall_rate_sd, shortfall_rate_low, shortfall_rate_high,
    scenarios, setting]
  group: [scenario, inputs, method, groups, cost, idle, short, calls, cvar95, cost_sd, cost_low, cost_high,
    idle_sd, idle_low, idle_high, short_sd, short_low, short_high, calls_sd, calls_low, calls_high, cvar95_sd,
    cvar95_low, cvar95_high, cost_change, cost_change_low, cost_change_high, shared_calendar]
  group_coverage: [valuation, inputs, groups, coverage_50, coverage_75, coverage_90, coverage_95]
  group_findings: [scenario, inputs, question, method, against, change, change_low, change_high, ratio, ratio_low,
    ratio_high, verdict, groups_won, money_ratio, largest_ratio, shared_calendar]
  group_held_out: [scenario, inputs, method, groups, cost, idle, short, calls, cvar95, cost_sd, cost_low,
    cost_high, idle_sd, idle_low, idle_high, short_sd, short_low, short_high, calls_sd, calls_low, calls_high,
    cvar95_sd, cvar95_low, cvar95_high, cost_change, cost_change_low, cost_change_high, shared_calendar]
  group_worst: [inputs, worst_by, company, lines, reserve, liability, forecast, agent, forecast_rule, classical_rule,
    booked, shared_calendar]
  intervals: [lob, method, against, cvar95_difference, cvar95_difference_low, cvar95_difference_high, cvar95_verdict,
    ces_difference, ces_difference_low, ces_difference_high, ces_verdict, rvr_difference, rvr_difference_low,
    rvr_difference_high, rvr_verdict, cost_difference, cost_difference_low, cost_difference_high, cost_verdict,
    capital_difference, capital_difference_low, capital_difference_high]
  regimes: [lob, method, regime, rar, cvar95, ces, rvr, cost, capital, rar_sd, rar_low, rar_high, cvar95_sd,
    cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high,
    capital_sd, capital_low, capital_high, regime_name]
  replication: [lob, method, shock, rar, cvar95, ces, rvr, cost, capital, rar_sd, rar_low, rar_high, cvar95_sd,
    cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low, cost_high,
    capital_sd, capital_low, capital_high, cvar95_paper_form, table, paper_rar, paper_cvar95, paper_ces, paper_rvr]
  rule_coefficients: [lob, method, seed, c1, c2, c3, c4]
  selection: [valuation, lob, method, books, mape, money_error, bias, coverage_75, coverage, mape_low, mape_high,
    median_ape, interval_coverage, width]
  sensitivity: [lob, method, rar, cvar95, ces, rvr, cost, capital, reversal_rate, rar_sd, rar_low, rar_high,
    cvar95_sd, cvar95_low, cvar95_high, ces_sd, ces_low, ces_high, rvr_sd, rvr_low, rvr_high, cost_sd, cost_low,
    cost_high, capital_sd, capital_low, capital_high, reversal_rate_sd, reversal_rate_low, reversal_rate_high,
    alpha, alpha_slope, floor_base, floor_slope, tail_weight, inefficiency_weight]
  validation: [lob, method, rar, cvar95, ces, rvr, cost, fold, cost_over_rule]
methods:
  ablation: [hybrid, no_replay]
  backtest: [mack, bootstrap]
  calibration: [hybrid]
  cold_regime: [chain_ladder_static, chain_ladder_capped, chain_ladder, bornhuetter_ferguson_static, bornhuetter_ferguson_capped,
    bornhuetter_ferguson, bootstrap_static, bootstrap_capped, bootstrap, rule_capped, rule, rl_cvar_cold,
    rl_cvar, hybrid_cold, hybrid]
  comparison: [chain_ladder_static, chain_ladder_capped, chain_ladder, bornhuetter_ferguson_static, bornhuetter_ferguson_capped,
    bornhuetter_ferguson, bootstrap_static, bootstrap_capped, bootstrap, rule_capped, rule, rl_cvar, hybrid,
    hybrid_formula, hindsight_capped]
  equal_capital: [hybrid]
  fixed_shock: [chain_ladder_static, chain_ladder_capped, chain_ladder, bornhuetter_ferguson_static, bornhuetter_ferguson_capped,
    bornhuetter_ferguson, bootstrap_static, bootstrap_capped, bootstrap, rule_capped, rule, rl_cvar, hybrid,
    hybrid_formula, hindsight_capped]
  forecast: [paid_chain_ladder, cape_cod, case_chain_ladder, blended_paid_chain_ladder, blended_cape_cod,
    blended_case_chain_ladder, pooled_blend, mack, bootstrap, forecast, forecast_any_line, booked]
  forecast_ablation: [forecast, seed0, unseen_insurers, unseen_decade]
  forecast_summary: [paid_chain_ladder, cape_cod, case_chain_ladder, blended_paid_chain_ladder, blended_cape_cod,
    blended_case_chain_ladder, pooled_blend, mack, bootstrap, forecast, forecast_any_line, booked]
  forgetting: [rl_cvar, hybrid]
  frontier: [hybrid, rule, chain_ladder_margin, chain_ladder_floored]
  group: [booked, chain_ladder, classical_rule, booked_rule, forecast_rule, pooled_rule, agent_untrained,
    agent_alone, agent, agent_other_scenario]
  group_findings: [agent, forecast_rule, agent_other_scenario]
  group_held_out: [booked, chain_ladder, classical_rule, booked_rule, forecast_rule, pooled_rule, agent_untrained,
    agent_alone, agent, agent_other_scenario]
  intervals: [rule, rl_cvar, hybrid, hybrid_formula, hindsight_capped]
  regimes: [chain_ladder_static, chain_ladder_capped, chain_ladder, bornhuetter_ferguson_static, bornhuetter_ferguson_capped,
    bornhuetter_ferguson, bootstrap_static, bootstrap_capped, bootstrap, rule_capped, rule, rl_cvar, hybrid,
    hybrid_formula, hindsight_capped]
  replication: [chain_ladder_static, chain_ladder_capped, chain_ladder, bornhuetter_ferguson_static, bornhuetter_ferguson_capped,
    bornhuetter_ferguson, bootstrap_static, bootstrap_capped, bootstrap, rl_cvar]
  rule_coefficients: [rule_capped, rule]
  selection: [selected, selected_paid_only, paid_chain_ladder, incurred_chain_ladder, paid_bf, incurred_bf,
    booked]
  sensitivity: [rl_cvar, tail_0]
  validation: [chain_ladder, rule, rl_cvar, hybrid]
# Under results/.
files: [models/rl_cvar/wkcomp/seed0/regime3/policy.npz, models/rl_cvar/wkcomp/seed0/regime3/checkpoint.npz,
  models/rl_cvar/wkcomp/seed0/regime3/settings.json, models/rl_cvar/wkcomp/seed0/regime3/curve.csv, data/wkcomp/completed.parquet,
  data/wkcomp/test.parquet, policies/wkcomp.npz, forecast/model.npz, group/policy.npz, group/groups.npz, report.html]
curve: [lob, method, seed, regime, steps, episode_reward]
