apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: guardian-to-services
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: guardian
  policyTypes: [Egress]
  egress:
    - to:
        - podSelector:
            matchExpressions:
              - { key: app.kubernetes.io/name, operator: In, values: [postgres, rabbitmq] }
      ports:
        - port: 5432
        - port: 5672
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: services-from-guardian
spec:
  podSelector:
    matchExpressions:
      - { key: app.kubernetes.io/name, operator: In, values: [postgres, rabbitmq] }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: guardian
      ports:
        - port: 5432
        - port: 5672
