version: "2"
run:
  timeout: 20m
  allow-parallel-runners: true
linters:
  default: standard
  enable:
    - copyloopvar
    - durationcheck
    - errorlint
    - forbidigo
    - gocritic
    - intrange
    - misspell
    - nolintlint
    - revive
    - testifylint
    - unconvert
    - usetesting
  settings:
    forbidigo:
      forbid:
        - pattern: ^any$
          msg: give it a type
        - pattern: \.Skip(f|Now)?$
          msg: a test that cannot run fails
    gocritic:
      disabled-checks: [ifElseChain, dupSubExpr]
    misspell:
      ignore-rules: [allready] # a DBM$_ name
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: unused-parameter
        - name: error-return
        - name: receiver-naming
    staticcheck:
      # Messages begin with names such as ENQ and LEGACYLOCK_DIR.
      checks: [all, -ST1005, -ST1003, -QF1008]
  exclusions:
    generated: disable
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
