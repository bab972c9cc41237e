# The GM and Ford calls of Arian (2010), under the CreditGrades models: recal run -c examples/gm-ford/recal.yaml
# The thesis states no barrier, rate or dividend yield, so these are assumed. It prices the calls as European.
sources: [../quickstart/gm_ford_calls.csv]
entities:
  GM:
    style: european
    overrides: {barrier_per_share: 32.5, dividend_yield: 0.078}
  F:
    style: european
    overrides: {barrier_per_share: 8, dividend_yield: 0.048}
calibrations:
  - &one
    name: pca
    model: creditgrades_pca
    rate: 0.045
    day_count: 30/360
    # Every call that has a bid, from 75% of the spot up, by its plain squared error in price.
    min_strike: 0.75
    min_delta: 0
    max_width: 100
    errors: price
    weights: equal
    loss: squared
  - {<<: *one, name: constant, model: creditgrades_constant}
  - {<<: *one, name: pca-pair, group: true, entities: [GM, F]}
  - {<<: *one, name: wishart-pair, group: true, entities: [GM, F], model: creditgrades_wishart}
