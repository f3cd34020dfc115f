# The public names that the third release added. Nothing here may be removed or changed.
flags:
  forecast: [--backtest, --curve, --curve-sheet, --discount, --hold]
  reserve: [--curve, --curve-sheet]
  review: [--curve, --curve-sheet, --no-forecast, --strict]
  recommend: [--limit]
arguments:
  reserve: {source: required, measure: None, link_ratios: None, last: None, average: '''volume''', exclude: (),
    tail: '1.0', tail_se: None, tail_sigma: None, loss_ratio: None, trend: None, decay: None, benktander: 'False',
    munich: 'False', munich_sigma: None, diagnostics: 'False', one_year: 'False', cash_flows: 'False', discount: None,
    curve: None, curve_sheet: None, inflation: None, confidence: None, lob: None, seed: '0', reading: keywords}
  recommend: {source: required, lob: None, unit: None, regime: '''calm''', policy: None, limit: None, reading: keywords}
  review: {source: required, choices: None, previous: None, unit: None, lob: None, confidence: None, discount: None,
    curve: None, curve_sheet: None, inflation: None, strict: 'False', no_forecast: 'False', reading: keywords}
  forecast: {source: required, lob: None, unit: None, incurred_is: None, to: '''ultimate''', confidence: '0.75',
    inputs: None, all_segments: 'False', model: None, discount: None, curve: None, curve_sheet: None, backtest: 'False',
    reading: keywords}
  evaluate: {policy: required, lob: None, agent: None, problem: '''line''', regime: None, shock: None, limit: None,
    inputs: None, scenario: None, fold: None, settings: None, data: None, name: None}
  ConstrainedReserving-v0: {regime: '0', settings: None}
positional:
  ConstrainedReserving-v0: [regime, settings]
settings: [limits, constrained.lobs, constrained.breach, constrained.training.steps_per_regime, constrained.training.ramp_episodes,
  constrained.training.replay, constrained.training.input_noise, constrained.training.layers, constrained.training.environments,
  constrained.training.minibatches, constrained.training.epochs, constrained.training.learning_rate, constrained.training.exploration,
  constrained.pricing.remedy, constrained.pricing.confidence, constrained.pricing.draws, constrained.pricing.resamples,
  constrained.check_limit, forecast.mix.books, forecast.mix.simulated, forecast.mix.layers, forecast.mix.steps,
  forecast.mix.batch, forecast.mix.learning_rate, forecast.mix.weight_decay, forecast.mix.feature_noise, forecast.blend.critic_weight,
  forecast.blend.chain_ladder_weight, forecast.blend.uplift, forecast.blend.widening, forecast.outside]
outputs:
  recommend_at_limit:
    command: recommend
    file: example.csv
    flags: [--lob, wkcomp, --unit, thousands, --limit, '0.05']
    keywords: {lob: wkcomp, unit: thousands, limit: 0.05}
    keys:
      answer: []
      origins: [origin, lag, incurred, chain_ladder_ultimate, expected_incurred, volatility, floor, margin,
        ultimate_to_book, decided_by, paid, reserve_to_hold, booked, change, limit_amount, reserve_calm, reserve_moderate,
        reserve_volatile, reserve_recession]
      total: [incurred, chain_ladder_ultimate, expected_incurred, floor, margin, ultimate_to_book, paid, reserve_to_hold,
        booked, change, limit_amount, reserve_calm, reserve_moderate, reserve_volatile, reserve_recession]
      limit_record: [scenarios, limit, cvar95, cvar95_low, cvar95_high, rvr, capital, held]
      basis: [regime, usd_per_unit, limit, price, lob, agent, seed, data_sha256]
      reading: []
      notes: []
      warnings: []
    attrs: [answer, limit_record, basis, reading, notes, warnings]
    columns: [origin, lag, incurred, chain_ladder_ultimate, expected_incurred, volatility, floor, margin, ultimate_to_book,
      decided_by, paid, reserve_to_hold, booked, change, limit_amount, reserve_calm, reserve_moderate, reserve_volatile,
      reserve_recession]
  forecast_in_full:
    command: forecast
    file: lines.csv
    flags: [--unit, thousands, --segment, Commercial auto, --backtest, --discount, '0.03']
    keywords: {unit: thousands, segment: Commercial auto, backtest: true, discount: 0.03}
    keys:
      answer: []
      origins: [origin, paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder,
        method, booked_reserve, surplus, booked_confidence, hold, release, discounted_best_estimate, discounted_at_confidence]
      total: [paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder, booked_reserve,
        surplus, booked_confidence, hold, release, discounted_best_estimate, discounted_at_confidence]
      backtest: [method, name, year_ends, error, bias, against_chain_ladder, held_75, held_95, next_year_error]
      backtest_year_ends: [year_end, outcome, best_estimate, low, high, paid_chain_ladder, selected, incurred_chain_ladder,
        paid_bf, incurred_bf, paid_benktander, incurred_benktander, expected_loss, munich]
      yearly_payments: [year, best_estimate, discounted]
      payments: [origin, year, best_estimate, discounted]
      bridge: [origin, chain_ladder, own_record, expected_loss, case_reserves, industry_pattern, tail, skew,
        best_estimate]
      mix: [estimate, meaning, still_to_pay, weight]
      track_record: [books, count, error, error_of_median, chain_ladder_error, mape, bias, coverage, coverage_95]
      basis: [lob, inputs, to, confidence, usd_per_unit, model, model_valuation, origin_correlation, discount]
      reading: []
      notes: []
      warnings: []
    attrs: [answer, backtest, backtest_year_ends, yearly_payments, payments, bridge, mix, track_record, basis,
      reading, notes, warnings]
    columns: [origin, paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder, method,
      booked_reserve, surplus, booked_confidence, hold, release, discounted_best_estimate, discounted_at_confidence]
  forecast_of_booked:
    command: forecast
    file: lines.csv
    flags: [--segment, Commercial auto, --inputs, booked]
    keywords: {segment: Commercial auto, inputs: booked}
    keys:
      answer: []
      origins: [origin, paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder,
        method, booked_reserve, surplus, booked_confidence, hold, release]
      total: [paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder, booked_reserve,
        surplus, booked_confidence, hold, release]
      yearly_payments: [year, best_estimate]
      payments: [origin, year, best_estimate]
      bridge: [origin, chain_ladder, own_record, expected_loss, case_reserves, booked_reserves, industry_pattern,
        tail, skew, best_estimate]
      mix: [estimate, meaning, still_to_pay, weight]
      track_record: [books, count, error, error_of_median, chain_ladder_error, mape, bias, coverage, coverage_95]
      basis: [lob, inputs, to, confidence, usd_per_unit, model, model_valuation, origin_correlation]
      reading: []
      notes: []
      warnings: []
    attrs: [answer, yearly_payments, payments, bridge, mix, track_record, basis, reading, notes, warnings]
    columns: [origin, paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder, method,
      booked_reserve, surplus, booked_confidence, hold, release]
  forecast_of_segments:
    command: forecast
    file: lines.csv
    flags: [--all-segments, --backtest, --discount, '0.03']
    keywords: {all_segments: true, backtest: true, discount: 0.03}
    keys:
      answer: []
      segments: [segment, paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder,
        lob, inputs, standalone, allocated, diversification, booked_reserve, surplus, booked_confidence, hold,
        release, discounted_best_estimate, discounted_at_confidence]
      total: [paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder, standalone,
        allocated, diversification, booked_reserve, surplus, booked_confidence, hold, release, discounted_best_estimate,
        discounted_at_confidence]
      yearly_payments: [year, best_estimate, discounted]
      payments: [segment, origin, year, best_estimate, discounted]
      backtest: [segment, method, year_ends, error, bias, against_chain_ladder, held_75, held_95]
      bridge: [segment, chain_ladder, own_record, expected_loss, case_reserves, industry_pattern, tail, skew,
        best_estimate]
      track_record: [segment, books, count, error, error_of_median, chain_ladder_error, mape, bias, coverage,
        coverage_95]
      origins: [segment, origin, paid, best_estimate, median, reserve_at_confidence, method]
      basis: [to, confidence, usd_per_unit, model, model_valuation, origin_correlation, line_correlation, discount]
      reading: []
      notes: []
      warnings: []
    attrs: [answer, yearly_payments, payments, backtest, bridge, track_record, origins, basis, reading, notes,
      warnings]
    columns: [segment, paid, best_estimate, median, reserve_at_confidence, cvar, low, high, chain_ladder, lob,
      inputs, standalone, allocated, diversification, booked_reserve, surplus, booked_confidence, hold, release,
      discounted_best_estimate, discounted_at_confidence]
  review_since:
    command: review
    file: lines.csv
    flags: [--choices, choices.yaml, --previous, previous.json]
    keywords: {choices: choices.yaml, previous: previous.json}
    keys:
      format: []
      kind: []
      answer: []
      total: [paid, case_reserve, ibnr, reserve, low, high, booked, surplus, paid_chain_ladder, incurred_chain_ladder,
        paid_bf, incurred_bf, paid_benktander, incurred_benktander, expected_loss, munich, forecast, default_reserve,
        effect_of_choices, paid_actual, paid_expected, paid_excess, incurred_actual, incurred_expected, incurred_excess,
        discounted_reserve, stressed_reserve, standard_error, one_year_error, risk_adjustment_alone, risk_adjustment,
        capital, risk_margin]
      segments: [segment, paid, case_reserve, ibnr, reserve, low, high, booked, surplus, paid_chain_ladder,
        incurred_chain_ladder, paid_bf, incurred_bf, paid_benktander, incurred_benktander, expected_loss, munich,
        forecast, default_reserve, effect_of_choices, paid_actual, paid_expected, paid_excess, incurred_actual,
        incurred_expected, incurred_excess, discounted_reserve, stressed_reserve, standard_error, one_year_error,
        risk_adjustment_alone, risk_adjustment, capital, risk_margin]
      look_into: []
      missing: []
      movement: [segment, previous_reserve, paid_since, restated_payments, new_origins, change_in_ultimates,
        reserve, restated_data, experience, new_assumptions, new_methods, new_overrides]
      discounted_movement: [segment, previous_discounted_reserve, paid_since, restated_payments, unwinding,
        new_origins, change_in_estimates, change_of_curve, discounted_reserve]
      risk_adjustment_movement: [segment, previous_risk_adjustment, released, unwinding, new_origins, change_in_estimates,
        change_of_curve, change_of_confidence, risk_adjustment]
      forecast_bridge: [segment, reserve, other_methods, chosen_factors, own_record, expected_loss, case_reserves,
        industry_pattern, tail, skew, forecast]
      backtest: [segment, year_ends, selected, paid_chain_ladder, incurred_chain_ladder, paid_bf, incurred_bf,
        paid_benktander, incurred_benktander, expected_loss, munich, forecast]
      cash_flows: [months, payments, discounted, stressed]
      notes: []
      warnings: []
      valuation: []
      version: []
      inputs: [role, name, sha256]
      reading_options: []
      choices: []
      yield_curve: [terms, rates]
      track_record: [method, mape, median_ape, money_error, bias, interval_coverage, coverage_75]
      details: []
      details.Commercial auto: [origins, unfinished_origin, paid, incurred, notes, warnings, reading, basis,
        findings]
      details.Commercial auto.origins: [origin, paid, case_reserve, ibnr, reserve, ultimate, premium, loss_ratio,
        booked, surplus, change_in_ultimate, basis, paid_chain_ladder, incurred_chain_ladder, paid_bf, incurred_bf,
        paid_benktander, incurred_benktander, expected_loss, munich, forecast, paid_expected_loss_ratio, incurred_expected_loss_ratio,
        paid_actual, paid_expected, paid_excess, incurred_actual, incurred_expected, incurred_excess, restated_data,
        experience, new_assumptions, new_methods, new_overrides]
    attrs: [look_into, missing, answer, movement, discounted_movement, risk_adjustment_movement, forecast_bridge,
      backtest, cash_flows, notes, warnings, valuation, version, inputs, reading_options, choices, yield_curve,
      track_record, details]
    columns: [segment, paid, case_reserve, ibnr, reserve, low, high, booked, surplus, paid_chain_ladder, incurred_chain_ladder,
      paid_bf, incurred_bf, paid_benktander, incurred_benktander, expected_loss, munich, forecast, default_reserve,
      effect_of_choices, paid_actual, paid_expected, paid_excess, incurred_actual, incurred_expected, incurred_excess,
      discounted_reserve, stressed_reserve, standard_error, one_year_error, risk_adjustment_alone, risk_adjustment,
      capital, risk_margin]
rules: [forecast_doubt, forecast_outside, limit, limit_checks, review_ranges]
tables:
  forecast: [valuation, horizon, inputs, method, lob, size, triangles, mape, mape_low, mape_high, crps, crps_low,
    crps_high, coverage, coverage_low, coverage_high, coverage_75, coverage_75_low, coverage_75_high, money_error,
    money_error_low, money_error_high, bias, bias_low, bias_high, mape_change, mape_change_low, mape_change_high,
    money_error_change, money_error_change_low, money_error_change_high, median_ape, width, interval_coverage,
    ks, mape_of_median, mape_of_median_low, mape_of_median_high, money_error_of_median, money_error_of_median_low,
    money_error_of_median_high, bias_of_median, bias_of_median_low, bias_of_median_high, mape_gap, mape_gap_low,
    mape_gap_high, money_error_gap, money_error_gap_low, money_error_gap_high]
  forecast_doubt: [books, horizon, warned, forecasts, typical_error, mape, coverage]
  forecast_misses: [valuation, worst_by, lob, company, paid, outcome, median, chain_ladder, error, percentile,
    best_estimate]
  forecast_outside: [scope, method, books, ratio, ratio_low, ratio_high, worst, forecast_ratio, bias, coverage_75,
    coverage, width]
  forecast_outside_books: [source, book, year_ends, error, bias, against_chain_ladder, held_75, held_95, best_textbook,
    its_error]
  forecast_summary: [valuation, horizon, inputs, method, lob, size, triangles, mape, mape_low, mape_high, crps,
    crps_low, crps_high, coverage, coverage_low, coverage_high, coverage_75, coverage_75_low, coverage_75_high,
    money_error, money_error_low, money_error_high, bias, bias_low, bias_high, mape_change, mape_change_low,
    mape_change_high, money_error_change, money_error_change_low, money_error_change_high, median_ape, width,
    interval_coverage, ks, mape_of_median, mape_of_median_low, mape_of_median_high, money_error_of_median,
    money_error_of_median_low, money_error_of_median_high, bias_of_median, bias_of_median_low, bias_of_median_high,
    mape_gap, mape_gap_low, mape_gap_high, money_error_gap, money_error_gap_low, money_error_gap_high]
  limit: [lob, method, limit, cvar95, rvr, capital, capital_ratio, ratio_with_breaches, ratio_to_richer_rule,
    held, cvar95_low, cvar95_high, rvr_low, rvr_high, capital_low, capital_high, capital_ratio_low, capital_ratio_high,
    ratio_with_breaches_low, ratio_with_breaches_high, ratio_to_richer_rule_low, ratio_to_richer_rule_high,
    price, tightest_limit, in_reach]
  limit_checks: [method, cases, cases_with_ratio, capital_ratio, capital_ratio_low, capital_ratio_high, ratio_with_breaches,
    ratio_with_breaches_low, ratio_with_breaches_high, ratio_to_richer_rule, ratio_to_richer_rule_low, ratio_to_richer_rule_high,
    rvr, tail_over_limit, worst_tail_over_limit, held_yes, held_unclear, held_no, difference, difference_low,
    difference_high, ratio_to_hindsight, ratio_to_hindsight_low, ratio_to_hindsight_high]
  limit_regimes: [lob, method, limit, regime, cvar95, rvr, capital, capital_ratio, ratio_with_breaches, ratio_to_richer_rule,
    held, cvar95_low, cvar95_high, rvr_low, rvr_high, capital_low, capital_high, capital_ratio_low, capital_ratio_high,
    ratio_with_breaches_low, ratio_with_breaches_high, ratio_to_richer_rule_low, ratio_to_richer_rule_high,
    price, tightest_limit, in_reach]
  limit_remedies: [trial, remedy, within_limit, overshoot, worst_tail_over_limit, capital]
  limit_shocks: [lob, method, limit, shock, cvar95, rvr, capital, capital_ratio, ratio_with_breaches, ratio_to_richer_rule,
    held, cvar95_low, cvar95_high, rvr_low, rvr_high, capital_low, capital_high, capital_ratio_low, capital_ratio_high,
    ratio_with_breaches_low, ratio_with_breaches_high, ratio_to_richer_rule_low, ratio_to_richer_rule_high,
    price, tightest_limit, in_reach]
  limit_summary: [method, cases, cases_with_ratio, capital_ratio, capital_ratio_low, capital_ratio_high, ratio_with_breaches,
    ratio_with_breaches_low, ratio_with_breaches_high, ratio_to_richer_rule, ratio_to_richer_rule_low, ratio_to_richer_rule_high,
    rvr, tail_over_limit, worst_tail_over_limit, held_yes, held_unclear, held_no]
  review_ranges: [valuation, horizon, basis, size, books, interval_coverage, coverage_75, coverage, coverage_995,
    error_share]
methods:
  limit: [constrained, untrained, rule, rule_more_breaches, richer_rule, chain_ladder_margin]
  limit_checks: [constrained, lagrangian, one_line, direct_gradient]
  limit_summary: [constrained, untrained, rule, rule_more_breaches, richer_rule, chain_ladder_margin]
files: [constrained/policy.npz]
