# yaml-language-server: $schema=docs/schemas/config.json
# Copy this file, edit it, and run: npx tenorline run --config tenorline.yaml
# Every key is optional. Paths start from this file's folder, and ${NAME} is an environment variable.

# dataDir: .tenorline
# kafka: { brokers: [localhost:9092] }
# redis: { url: "redis://localhost:6379" }

# For every curve, unless its own entry says otherwise.
defaults:
  models: [gas-curve, ekf-ns, gas-t-1tv]
  refit:
    every: week
    day: friday
    window: 1000 # observations
    searchEvery: quarter # when fresh starts are tried beside the warm one
    noiseFloor: 0.5 # bp
  alerts:
    shock: { perYear: 3 }
    # custom: { rules: [{ rate: 10Y, above: 5 }, { rate: 2s10s, moveBp: 10 }] }

curves:
  - id: usd
    feed: us-treasury # or ecb, fred, bank-of-england, japan-mof, a URL, or a folder to watch
  # - id: eur-swaps
  #   files: [history.xlsx]
  #   feed: { source: ./inbox }
  #   read: { quote: swap, frequency: 1 }
  #   alerts:
  #     stale-feed: { calendar: target, lagDays: 0, deadline: "19:00" }

books:
  - id: pension
    curve: usd
    liability: 30Y # or a file of dates and amounts
    amount: 50000000
    holdings: # or a custodian's file; they are traded only if `holdings` is among the instruments
      - { id: T 3 2049, coupon: 3, maturity: 2049-02-15, face: 8000000 }
      - { type: cash, amount: 2000000 }
    instruments: [swap:10Y, swap:20Y, swap:30Y, future:UB] # also bonds:FILE
    strategy: efficient
    costYieldBp: 0.25
    mandate: { hedgeRatio: 0.9, lot: 100000, leastTicket: 200000 }
    fills: assumed # or required: a trade then counts only once `tenorline fill` has recorded it
    limits: { minHedgeRatio: 0.8, maxHedgeRatio: 1.2 } # also valueAtRisk and dv01, in money

  # A book without instruments is watched: it gets its daily risk and alerts, and never trades.
  - id: fund
    curve: usd
    holdings: # or a custodian's file
      - { id: T 1.25 2050, coupon: 1.25, maturity: 2050-05-15, face: 20000000 }
      - { type: cash, amount: 500000 }
    limits: { valueAtRisk: 400000 }

# Alerts always go to the log as well.
sinks:
  # - { type: webhook, url: "https://example.com/hook", secret: "${HOOK_SECRET}" }
  # - { type: slack, url: "${SLACK_URL}", severity: critical }
  # - { type: alertmanager, url: "http://localhost:9093" }

api:
  host: 127.0.0.1 # any other address needs TENORLINE_TOKEN
  port: 8080
  # publicUrl: https://rates.example.com/tenorline/ # where the links in alerts lead; also TENORLINE_PUBLIC_URL

estimator:
  sweep: "0 6 * * 6" # when refits that are due and have no verdict are requested again
  timezone: UTC
