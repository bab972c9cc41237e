# recal reads this file when its folder is the only path given. It supplies what the quotes do not state.
entities:
  DB:
    overrides: {rate: 0.0045}
  ENI:
    overrides: {rate: 0.0045}
  # Calls alone imply no forward, so these two need a rate and a dividend yield.
  GM:
    overrides: {rate: 0.045, dividend_yield: 0.078}
  F:
    overrides: {rate: 0.045, dividend_yield: 0.048}
  SIMULATED:
    overrides: {rate: 0.04}
