version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - unconvert
  exclusions:
    presets:
      - std-error-handling
  settings:
    staticcheck:
      # TinkerPop's scenarios match error text word for word, capitals and all.
      checks: ["all", "-ST1005", "-QF1001", "-QF1008"]
formatters:
  enable:
    - gofmt
