version: "2"

run:
  tests: true
  allow-parallel-runners: true

formatters:
  enable: [gofmt]

linters:
  default: standard
  enable: [depguard, errorlint, gocritic, misspell, nilerr, nolintlint, revive, unconvert, unparam, usestdlibvars]
  exclusions:
    presets: [std-error-handling]
  settings:
    misspell:
      mode: restricted
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      # Imports point down the layers of docs/architecture.md. Each rule keeps one layer from those below it.
      rules:
        below-commands:
          files: [$all, "!${config-path}/cmd/**", "!${config-path}/internal/cli/**", "!${config-path}/internal/config/**", "!${config-path}/internal/web/**", "!$test"]
          deny:
            - {pkg: github.com/recal/recal/internal/cli, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/config, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/web, desc: imports point down}
        below-services:
          files: [$all, "!${config-path}/cmd/**", "!${config-path}/internal/cli/**", "!${config-path}/internal/config/**", "!${config-path}/internal/web/**", "!${config-path}/internal/ingest/**", "!${config-path}/internal/calibrator/**", "!${config-path}/internal/publisher/**", "!${config-path}/internal/pricers/**", "!$test"]
          deny:
            - {pkg: github.com/recal/recal/internal/ingest, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/calibrator, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/publisher, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/pricers, desc: imports point down}
        below-client:
          files: [$all, "!${config-path}/cmd/**", "!${config-path}/internal/cli/**", "!${config-path}/internal/config/**", "!${config-path}/internal/web/**", "!${config-path}/internal/ingest/**", "!${config-path}/internal/calibrator/**", "!${config-path}/internal/publisher/**", "!${config-path}/internal/pricers/**", "!${config-path}/client/**", "!${config-path}/examples/**", "!${config-path}/internal/query/**", "!$test"]
          deny:
            - {pkg: github.com/recal/recal/client, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/query, desc: imports point down}
        below-transport-and-storage:
          files: [$all, "!${config-path}/cmd/**", "!${config-path}/internal/cli/**", "!${config-path}/internal/config/**", "!${config-path}/internal/web/**", "!${config-path}/internal/ingest/**", "!${config-path}/internal/calibrator/**", "!${config-path}/internal/publisher/**", "!${config-path}/internal/pricers/**", "!${config-path}/client/**", "!${config-path}/examples/**", "!${config-path}/internal/query/**", "!${config-path}/internal/bus/**", "!${config-path}/internal/lake/**", "!$test"]
          deny:
            - {pkg: github.com/recal/recal/internal/bus, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/lake, desc: imports point down}
        below-fitting:
          files: [$all, "!${config-path}/cmd/**", "!${config-path}/internal/cli/**", "!${config-path}/internal/config/**", "!${config-path}/internal/web/**", "!${config-path}/internal/ingest/**", "!${config-path}/internal/calibrator/**", "!${config-path}/internal/publisher/**", "!${config-path}/internal/pricers/**", "!${config-path}/client/**", "!${config-path}/examples/**", "!${config-path}/internal/query/**", "!${config-path}/internal/bus/**", "!${config-path}/internal/lake/**", "!${config-path}/internal/fit/**", "!${config-path}/internal/risk/**", "!$test"]
          deny:
            - {pkg: github.com/recal/recal/internal/fit, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/risk, desc: imports point down}
        below-feeds:
          files: [$all, "!${config-path}/cmd/**", "!${config-path}/internal/cli/**", "!${config-path}/internal/config/**", "!${config-path}/internal/web/**", "!${config-path}/internal/ingest/**", "!${config-path}/internal/calibrator/**", "!${config-path}/internal/publisher/**", "!${config-path}/internal/pricers/**", "!${config-path}/client/**", "!${config-path}/examples/**", "!${config-path}/internal/query/**", "!${config-path}/internal/bus/**", "!${config-path}/internal/lake/**", "!${config-path}/internal/fit/**", "!${config-path}/internal/risk/**", "!${config-path}/feeds/**", "!$test"]
          deny:
            - {pkg: github.com/recal/recal/feeds, desc: imports point down}
        below-models:
          files: [$all, "!${config-path}/cmd/**", "!${config-path}/internal/cli/**", "!${config-path}/internal/config/**", "!${config-path}/internal/web/**", "!${config-path}/internal/ingest/**", "!${config-path}/internal/calibrator/**", "!${config-path}/internal/publisher/**", "!${config-path}/internal/pricers/**", "!${config-path}/client/**", "!${config-path}/examples/**", "!${config-path}/internal/query/**", "!${config-path}/internal/bus/**", "!${config-path}/internal/lake/**", "!${config-path}/internal/fit/**", "!${config-path}/internal/risk/**", "!${config-path}/feeds/**", "!${config-path}/models/**", "!$test"]
          deny:
            - {pkg: github.com/recal/recal/models, desc: imports point down}
        below-market:
          files: [$all, "!${config-path}/cmd/**", "!${config-path}/internal/cli/**", "!${config-path}/internal/config/**", "!${config-path}/internal/web/**", "!${config-path}/internal/ingest/**", "!${config-path}/internal/calibrator/**", "!${config-path}/internal/publisher/**", "!${config-path}/internal/pricers/**", "!${config-path}/client/**", "!${config-path}/examples/**", "!${config-path}/internal/query/**", "!${config-path}/internal/bus/**", "!${config-path}/internal/lake/**", "!${config-path}/internal/fit/**", "!${config-path}/internal/risk/**", "!${config-path}/feeds/**", "!${config-path}/models/**", "!${config-path}/market/**", "!$test"]
          deny:
            - {pkg: github.com/recal/recal/market, desc: imports point down}
        below-search:
          files: [$all, "!${config-path}/cmd/**", "!${config-path}/internal/cli/**", "!${config-path}/internal/config/**", "!${config-path}/internal/web/**", "!${config-path}/internal/ingest/**", "!${config-path}/internal/calibrator/**", "!${config-path}/internal/publisher/**", "!${config-path}/internal/pricers/**", "!${config-path}/client/**", "!${config-path}/examples/**", "!${config-path}/internal/query/**", "!${config-path}/internal/bus/**", "!${config-path}/internal/lake/**", "!${config-path}/internal/fit/**", "!${config-path}/internal/risk/**", "!${config-path}/feeds/**", "!${config-path}/models/**", "!${config-path}/market/**", "!${config-path}/annealing/**", "!${config-path}/evolutionary/**", "!${config-path}/mle/**", "!$test"]
          deny:
            - {pkg: github.com/recal/recal/annealing, desc: imports point down}
            - {pkg: github.com/recal/recal/evolutionary, desc: imports point down}
            - {pkg: github.com/recal/recal/mle, desc: imports point down}
        below-optimize:
          files: [$all, "!${config-path}/cmd/**", "!${config-path}/internal/cli/**", "!${config-path}/internal/config/**", "!${config-path}/internal/web/**", "!${config-path}/internal/ingest/**", "!${config-path}/internal/calibrator/**", "!${config-path}/internal/publisher/**", "!${config-path}/internal/pricers/**", "!${config-path}/client/**", "!${config-path}/examples/**", "!${config-path}/internal/query/**", "!${config-path}/internal/bus/**", "!${config-path}/internal/lake/**", "!${config-path}/internal/fit/**", "!${config-path}/internal/risk/**", "!${config-path}/feeds/**", "!${config-path}/models/**", "!${config-path}/market/**", "!${config-path}/annealing/**", "!${config-path}/evolutionary/**", "!${config-path}/mle/**", "!${config-path}/optimize/**", "!$test"]
          deny:
            - {pkg: github.com/recal/recal/optimize, desc: imports point down}
        below-records:
          files: [$all, "!${config-path}/cmd/**", "!${config-path}/internal/cli/**", "!${config-path}/internal/config/**", "!${config-path}/internal/web/**", "!${config-path}/internal/ingest/**", "!${config-path}/internal/calibrator/**", "!${config-path}/internal/publisher/**", "!${config-path}/internal/pricers/**", "!${config-path}/client/**", "!${config-path}/examples/**", "!${config-path}/internal/query/**", "!${config-path}/internal/bus/**", "!${config-path}/internal/lake/**", "!${config-path}/internal/fit/**", "!${config-path}/internal/risk/**", "!${config-path}/feeds/**", "!${config-path}/models/**", "!${config-path}/market/**", "!${config-path}/annealing/**", "!${config-path}/evolutionary/**", "!${config-path}/mle/**", "!${config-path}/optimize/**", "!${config-path}/internal/records/**", "!${config-path}/internal/current/**", "!$test"]
          deny:
            - {pkg: github.com/recal/recal/internal/records, desc: imports point down}
        below-schemas:
          files: [$all, "!${config-path}/cmd/**", "!${config-path}/internal/cli/**", "!${config-path}/internal/config/**", "!${config-path}/internal/web/**", "!${config-path}/internal/ingest/**", "!${config-path}/internal/calibrator/**", "!${config-path}/internal/publisher/**", "!${config-path}/internal/pricers/**", "!${config-path}/client/**", "!${config-path}/examples/**", "!${config-path}/internal/query/**", "!${config-path}/internal/bus/**", "!${config-path}/internal/lake/**", "!${config-path}/internal/fit/**", "!${config-path}/internal/risk/**", "!${config-path}/feeds/**", "!${config-path}/models/**", "!${config-path}/market/**", "!${config-path}/annealing/**", "!${config-path}/evolutionary/**", "!${config-path}/mle/**", "!${config-path}/optimize/**", "!${config-path}/internal/records/**", "!${config-path}/internal/current/**", "!${config-path}/schemas/**", "!$test"]
          deny:
            - {pkg: github.com/recal/recal/schemas, desc: imports point down}
