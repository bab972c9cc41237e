# The equity-only set-up whose ten-year PD ranked US financial firms most as their CDS did in 2003-2010:
#   recal backfill us-financials/ -c examples/validation/recal.yaml --from 2003-06-01 --until 2019-12-31 --every quarter
#   recal validate --every quarter --horizon 10 --defaults examples/validation/defaults.csv
# It is for ranking. Nothing was chosen to make the level of its PDs right.
calibrations:
  - name: ranking
    model: merton
    fit: equity
    window: 189
    debt_maturity: 5
    debt_basis: liabilities
    liabilities_weight: 0.2
