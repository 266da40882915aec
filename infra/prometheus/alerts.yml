# Prometheus alert rules for Tenorline. They expect every process's /metrics to be scraped by the job "tenorline".
# Each process reports the problems of the whole deployment, so the rules take the highest count.
groups:
  - name: tenorline
    rules:
      - alert: TenorlineProblem
        expr: max by (job, kind, severity) (tenorline_problems) > 0
        for: 1m
        annotations:
          summary: "Tenorline has a problem of the kind {{ $labels.kind }}."
          description: "`tenorline status` says where it is, and how to mend it."

      - alert: TenorlineNotReady
        expr: tenorline_ready == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} cannot make progress."
          description: "Its /readyz gives the reason."

      - alert: TenorlineDown
        expr: up{job="tenorline"} == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} gives no metrics."
          description: "It has stopped, or is still waiting for Kafka or Redis. Read its log."

      - alert: TenorlineUnwatched
        expr: absent(tenorline_problems)
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "No Tenorline process is being scraped."
          description: "Check that the services run, and that Prometheus has their addresses and the API's token."

      - alert: TenorlineBacklog
        expr: min_over_time(max by (job, service) (tenorline_consumer_lag)[30m:1m]) > 1000
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "The {{ $labels.service }} has long had more than 1,000 messages waiting."
          description: "Unless history is being loaded, start more copies of it."

      - alert: TenorlineStaleCurves
        expr: max by (job) (tenorline_curves{freshness="stale"}) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "Curves whose next day is overdue: {{ $value }}."
          description: "GET /v1/directory?only=stale lists them."

      - alert: TenorlineDeadLetters
        # A counter's series begins with its first count, which `increase` does not see.
        expr: >-
          sum by (job, service) (
            increase(tenorline_dead_letters_total[15m]) > 0
            or (tenorline_dead_letters_total unless tenorline_dead_letters_total offset 15m)
          )
        labels:
          severity: warning
        annotations:
          summary: "The {{ $labels.service }} has refused messages."
          description: "`tenorline export dead-letters` gives their reasons."
