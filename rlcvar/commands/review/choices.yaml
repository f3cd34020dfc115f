# Choices for `rlcvar review FILE --choices THIS_FILE`. Keep it, and use it again next quarter.
#
# For the whole review:
#   unit: thousands            # dollars, thousands or millions of US dollars; for the learned forecast
#   discount: 3%               # or a file of terms and spot rates, beside this one
#   curve: EUR                 # in a file of several curves; and likewise curve_sheet
#   confidence: 75%            # of the IFRS 17 risk adjustment
#   inflation: 2%              # the yearly stress on claims inflation
#   correlation: 0.25          # between segments
#   risk_margin: {rate: 4.75%, taper: 0.96, floor: 0.5}   # `capital` replaces the opening capital
#
# Under a segment's name, or under `defaults` for all of them:
#     lob: wkcomp              # the nearest US line, for the learned forecast
#     paid:                    # and likewise `incurred`
#       average: simple        # or volume
#       last: 5
#       exclude: [high, low, "2019:2"]   # an origin, and the age that its link ratio starts from
#       link_ratios: {1: 2.1}  # by the age that the step starts from
#       tail: 1.05             # or loglinear, or inverse-power; tail_se and tail_sigma go with it
#     loss_ratio: {2025: 72%}  # or one for all origins; the others take Cape Cod's
#     trend: 3%
#     decay: 0.75
#     method: {paid_bf: 1, incurred_chain_ladder: 3}   # or one name, in place of the default rule
#     reason: Case reserving was strengthened in 2024.
#     range: mack              # or widened (the default), bootstrap, forecast, or
#                              # {standard_error: 8%, reason: As in the capital model.}
#     origins:
#       2025: {method: incurred_bf, reason: Too young for the chain ladder.}
#       2021: {ultimate: 23500, reason: One large claim was settled after the close.}
#
