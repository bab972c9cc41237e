# One model of a made-up firm, fitted to all its markets at once.
calibrations:
  - model: heston
    fit: options,cds,equity
    rate: 0.04
