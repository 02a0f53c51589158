# docs/operators/runbook.md has a section for each alert, under its name.
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: guardian
spec:
  groups:
    - name: guardian
      rules:
        - alert: GuardianDown
          expr: absent(guardian_silos)
          for: 2m
          labels:
            severity: critical
          annotations:
            summary: No silo reports, so nobody is warned of a theft.
        - alert: GuardianSilosMissing
          expr: max by (namespace) (guardian_silos) < 3
          for: 10m
          labels:
            severity: warning
          annotations:
            summary: Only {{ $value }} of 3 silos are active.
        - alert: GuardianBehindChain
          expr: max by (namespace) (guardian_healthy{check="follower"}) == 0
          for: 2m
          labels:
            severity: critical
          annotations:
            summary: The node is behind the chain, and may warn users late.
        - alert: GuardianChainLag
          expr: min by (namespace) (guardian_chain_lag_blocks) > 10
          for: 10m
          labels:
            severity: warning
          annotations:
            summary: Accounts are {{ $value }} blocks behind the Starknet node.
        - alert: GuardianDatabaseDown
          expr: min by (namespace) (guardian_healthy{check="database"}) == 0
          for: 1m
          labels:
            severity: critical
          annotations:
            summary: A silo cannot read the database, and accepts nothing new.
        - alert: GuardianBrokerDown
          expr: max by (namespace) (guardian_healthy{check="bus"}) == 0
          for: 2m
          labels:
            severity: critical
          annotations:
            summary: No silo reaches RabbitMQ, so messages to users wait.
        - alert: GuardianPayerLow
          expr: >-
            max by (namespace, payer) (guardian_payer_balance_strk)
            < max by (namespace, payer) (guardian_payer_low_balance_strk)
          for: 5m
          labels:
            severity: critical
          annotations:
            summary: The fee payer {{ $labels.payer }} holds only {{ $value }} STRK.
        - alert: GuardianRelaysFailing
          expr: sum by (namespace) (increase(guardian_relays_total{outcome="failed"}[2m])) > 0
          for: 5m
          labels:
            severity: critical
          annotations:
            summary: Votes, freezes or rotations are not reaching the chain.
        - alert: GuardianDeliveriesFailing
          expr: >-
            sum by (namespace, channel) (increase(guardian_deliveries_total{outcome="failed"}[15m]))
            > sum by (namespace, channel) (increase(guardian_deliveries_total{outcome="ok"}[15m]))
          for: 5m
          labels:
            severity: critical
          annotations:
            summary: Most messages by {{ $labels.channel }} fail.
        - alert: GuardianPeerUnreachable
          expr: >-
            sum by (namespace, peer) (increase(guardian_peer_requests_total{outcome="failed"}[5m])) > 0
            unless sum by (namespace, peer) (increase(guardian_peer_requests_total{outcome="ok"}[5m])) > 0
          for: 10m
          labels:
            severity: warning
          annotations:
            summary: The guardian {{ $labels.peer }} does not reply.
        - alert: GuardianServerErrors
          expr: >-
            sum by (namespace) (rate(http_server_request_duration_seconds_count{http_response_status_code=~"5.."}[5m])
            and on (namespace, pod) guardian_silos) > 0.1
          for: 10m
          labels:
            severity: warning
          annotations:
            summary: Pages or the API answer with server errors.
        - alert: GuardianCertificateExpiring
          expr: min by (namespace, setting) (guardian_certificate_remaining_seconds) < 21 * 86400
          for: 1h
          labels:
            severity: warning
          annotations:
            summary: A silo runs with a {{ $labels.setting }} certificate that expires within three weeks.
