apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: deny-all
spec:
  podSelector: {}
  policyTypes: [Ingress, Egress]
---
# Other namespaces are let in by a label, such as guardian/ingress=true on the ingress controller's.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: guardian
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: guardian
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: guardian
      ports:
        - port: 11111
    - from:
        - namespaceSelector:
            matchLabels:
              guardian/ingress: "true"
      ports:
        - port: 8640
    - from:
        - namespaceSelector:
            matchLabels:
              guardian/monitoring: "true"
      ports:
        - port: 9464
  egress:
    - to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: guardian
      ports:
        - port: 11111
    - to:
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: kube-system
        # Cloud DNS and node-local caches answer at a link-local address, which is no pod.
        - ipBlock:
            cidr: 169.254.0.0/16
      ports:
        - port: 53
          protocol: UDP
        - port: 53
    # Guardians, webhooks, mail and hosted Starknet nodes. Users choose webhooks, so private networks are left out.
    - to:
        - ipBlock:
            cidr: 0.0.0.0/0
            except: [10.0.0.0/8, 100.64.0.0/10, 169.254.0.0/16, 172.16.0.0/12, 192.168.0.0/16]
      ports:
        - port: 443
        - port: 465
        - port: 587
    # PostgreSQL, RabbitMQ over TLS, your own Starknet node and an OTLP collector. Narrow this to where they are.
    - to:
        - namespaceSelector:
            matchLabels:
              guardian/services: "true"
        - ipBlock:
            cidr: 10.0.0.0/8
      ports:
        - port: 5432
        - port: 5671
        - port: 9545
        - port: 4318
