# Deutsche Bank, ENI and Brent on one variance gamma factor: recal run -c examples/cva/recal.yaml
# The factor and the rate are assumed. The loadings are chosen to come near the correlations of the three names' returns.
sources:
  - ../quickstart/db_eni_cds.csv
  - {path: brent_calls.csv, columns: {bid: price, ask: price}}
entities:
  DB:
    overrides: {fix: {loading: 0.76}}
  ENI:
    overrides: {fix: {loading: 0.9}}
  BRENT: # A futures price has no carry, and one expiry cannot give nu.
    overrides: {fix: {loading: 0.14, nu: 3}, dividend_yield: 0.0045}
calibrations:
  - &firms
    name: firms
    model: vg_factor
    fit: cds
    entities: [DB, ENI]
    rate: 0.0045
    leverage: 0.5
    fix: {factor_sigma: 0.2, factor_nu: 0.8, factor_theta: -0.03}
  - name: brent
    model: vg_factor
    fit: options
    entities: [BRENT]
    rate: 0.0045
    fix: {factor_sigma: 0.2, factor_nu: 0.8, factor_theta: -0.03}
