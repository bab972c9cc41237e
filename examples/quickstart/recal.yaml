# recal reads this file when you run it in this folder, or name this folder as the only path. Otherwise give -c FILE.
# Paths are relative to this file. `recal check` validates it and prints what it would do.

# Files, folders, patterns or URLs. Layouts are recognised from their contents; `recal inspect PATH` says what was understood.
sources:
  - "*.csv"
  # - F=prices.csv                                      # Names the entity of a file that does not.
  # - {path: spreads.xlsx, sheet: Senior, kind: cds}    # Says how to read a file that is not recognised.

# What the quotes do not state. A file of interest rates among the sources takes the place of `rate`.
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

# With no calibrations, each entity gets what its data supports: hazard for CDS, merton for equity with a balance sheet,
# and heston for options. `recal models` lists the other models.
#
# calibrations:
#   - model: hazard
#   - name: smiles
#     model: bates
#     entities: [SIMULATED]
#     gates: {suspect: {rmse: 0.01}}                    # A fit that misses by more is marked suspect.
#     schedule: "*/15 10-15 * * MON-FRI"                # For `recal serve`. Without one, it refits when data arrives.
#     timezone: America/New_York
#     calendar: NYSE

# Where the Parquet tables go: a folder, or s3://BUCKET/PREFIX. The default is `out` in the working folder.
#
# out: tables

# Where `recal serve` shows its dashboard and answers pricers.
#
# http: {listen: "127.0.0.1:8080"}
