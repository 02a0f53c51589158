apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: guardian
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: guardian
  podMetricsEndpoints:
    - port: monitoring
      interval: 15s
