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
    errcheck:
      # A bufio.Writer keeps its first error for Flush.
      exclude-functions: ["(*bufio.Writer).Write", "(*bufio.Writer).WriteString"]
    staticcheck:
      # TinkerPop's scenarios match error text word for word, capitals and all.
      checks: ["all", "-ST1005", "-QF1001", "-QF1008"]
formatters:
  enable:
    - gofmt
