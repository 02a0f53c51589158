# Headless, since a client keeps a connection to each silo. Its name gives the addresses of those that are ready.
apiVersion: v1
kind: Service
metadata:
  name: guardian-gateway
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: guardian
  ports:
    - name: gateway
      port: 30000
      targetPort: gateway
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: guardian-backends
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: guardian
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels:
              guardian/backend: "true"
      ports:
        - port: 30000
        - port: 8640
---
# For client authentication only, so that a backend cannot join as a silo. Copy its secret to the backend's namespace.
apiVersion: cert-manager.io/v1
kind: Certificate
metadata:
  name: guardian-backend
spec:
  commonName: wallet-backend
  usages: [digital signature, client auth]
  duration: 8760h
  renewBefore: 2880h
  secretName: guardian-backend
  privateKey:
    algorithm: ECDSA
    rotationPolicy: Always
  issuerRef:
    name: guardian-authority
