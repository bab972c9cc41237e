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
          files:
            - $all
            - "!$test"
            - "!${config-path}/cmd/**"
            - "!${config-path}/internal/{bench,cli,config,dashboard,web}/**"
          deny:
            - {pkg: github.com/recal/recal/internal/cli, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/config, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/dashboard, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/web, desc: imports point down}
        below-services:
          files:
            - $all
            - "!$test"
            - "!${config-path}/cmd/**"
            - "!${config-path}/internal/{bench,cli,config,dashboard,web,ingest,calibrator,publisher,pricers,analyst,replay,validate,simulate}/**"
          deny:
            - {pkg: github.com/recal/recal/internal/ingest, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/calibrator, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/publisher, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/pricers, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/analyst, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/replay, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/validate, desc: imports point down}
        below-client:
          files:
            - $all
            - "!$test"
            - "!${config-path}/{cmd,client,examples}/**"
            - "!${config-path}/internal/{bench,cli,config,dashboard,web,ingest,calibrator,publisher,pricers,analyst,query,replay,validate,simulate}/**"
          deny:
            - {pkg: github.com/recal/recal/client, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/query, desc: imports point down}
        below-transport-and-storage:
          files:
            - $all
            - "!$test"
            - "!${config-path}/{cmd,client,examples}/**"
            - "!${config-path}/internal/{bench,cli,config,dashboard,web,ingest,calibrator,publisher,pricers,analyst,query,bus,lake,replay,validate,simulate}/**"
          deny:
            - {pkg: github.com/recal/recal/internal/bus, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/lake, desc: imports point down}
        below-fitting:
          files:
            - $all
            - "!$test"
            - "!${config-path}/{cmd,client,examples}/**"
            - "!${config-path}/internal/{bench,cli,config,dashboard,web,ingest,calibrator,publisher,pricers,analyst,query,bus,lake,fit,risk,replay,validate,simulate}/**"
          deny:
            - {pkg: github.com/recal/recal/internal/fit, desc: imports point down}
            - {pkg: github.com/recal/recal/internal/risk, desc: imports point down}
        below-feeds:
          files:
            - $all
            - "!$test"
            - "!${config-path}/{cmd,client,examples,feeds}/**"
            - "!${config-path}/internal/{bench,cli,config,dashboard,web,ingest,calibrator,publisher,pricers,analyst,query,bus,lake,fit,risk,replay,validate,simulate}/**"
          deny:
            - {pkg: github.com/recal/recal/feeds, desc: imports point down}
        below-models:
          files:
            - $all
            - "!$test"
            - "!${config-path}/{cmd,client,examples,feeds,models}/**"
            - "!${config-path}/internal/{bench,cli,config,dashboard,web,ingest,calibrator,publisher,pricers,analyst,query,bus,lake,fit,risk,replay,validate,simulate}/**"
          deny:
            - {pkg: github.com/recal/recal/models, desc: imports point down}
        below-market:
          files:
            - $all
            - "!$test"
            - "!${config-path}/{cmd,client,examples,feeds,models,market}/**"
            - "!${config-path}/internal/{bench,cli,config,dashboard,web,ingest,calibrator,publisher,pricers,analyst,query,bus,lake,fit,risk,replay,validate,simulate}/**"
          deny:
            - {pkg: github.com/recal/recal/market, desc: imports point down}
        below-search:
          files:
            - $all
            - "!$test"
            - "!${config-path}/{cmd,client,examples,feeds,models,market,annealing,evolutionary,mle}/**"
            - "!${config-path}/internal/{bench,cli,config,dashboard,web,ingest,calibrator,publisher,pricers,analyst,query,bus,lake,fit,risk,replay,validate,simulate}/**"
          deny:
            - {pkg: github.com/recal/recal/annealing, desc: imports point down}
            - {pkg: github.com/recal/recal/evolutionary, desc: imports point down}
            - {pkg: github.com/recal/recal/mle, desc: imports point down}
        below-optimize:
          files:
            - $all
            - "!$test"
            - "!${config-path}/{cmd,client,examples,feeds,models,market,annealing,evolutionary,mle,optimize}/**"
            - "!${config-path}/internal/{bench,cli,config,dashboard,web,ingest,calibrator,publisher,pricers,analyst,query,bus,lake,fit,risk,replay,validate,simulate}/**"
          deny:
            - {pkg: github.com/recal/recal/optimize, desc: imports point down}
        below-records:
          files:
            - $all
            - "!$test"
            - "!${config-path}/{cmd,client,examples,feeds,models,market,annealing,evolutionary,mle,optimize}/**"
            - "!${config-path}/internal/{bench,cli,config,dashboard,web,ingest,calibrator,publisher,pricers,analyst,query,bus,lake,fit,risk,records,current,replay,validate,simulate}/**"
          deny:
            - {pkg: github.com/recal/recal/internal/records, desc: imports point down}
        below-schemas:
          files:
            - $all
            - "!$test"
            - "!${config-path}/{cmd,client,examples,feeds,models,market,annealing,evolutionary,mle,optimize,schemas}/**"
            - "!${config-path}/internal/{bench,cli,config,dashboard,web,ingest,calibrator,publisher,pricers,analyst,query,bus,lake,fit,risk,records,current,replay,validate,simulate}/**"
          deny:
            - {pkg: github.com/recal/recal/schemas, desc: imports point down}
