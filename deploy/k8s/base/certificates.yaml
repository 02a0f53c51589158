# The cluster's own authority, kept by cert-manager. Whoever may ask this issuer for a certificate may join as a silo.
apiVersion: cert-manager.io/v1
kind: Issuer
metadata:
  name: guardian-root
spec:
  selfSigned: {}
---
apiVersion: cert-manager.io/v1
kind: Certificate
metadata:
  name: guardian-authority
spec:
  isCA: true
  commonName: Guardian cluster authority
  duration: 87600h
  secretName: guardian-authority
  privateKey:
    algorithm: ECDSA
    rotationPolicy: Never
  issuerRef:
    name: guardian-root
---
apiVersion: cert-manager.io/v1
kind: Issuer
metadata:
  name: guardian-authority
spec:
  ca:
    secretName: guardian-authority
---
# A silo reads it at start. The renewal comes 120 days early, so that any upgrade in that time takes it up.
apiVersion: cert-manager.io/v1
kind: Certificate
metadata:
  name: guardian-silo
spec:
  commonName: guardian
  dnsNames: [guardian]
  usages: [digital signature, server auth, client auth]
  duration: 8760h
  renewBefore: 2880h
  secretName: guardian-silo
  privateKey:
    algorithm: ECDSA
    rotationPolicy: Always
  issuerRef:
    name: guardian-authority
