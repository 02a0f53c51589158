apiVersion: v1
kind: Namespace
metadata:
  name: guardian
  labels:
    pod-security.kubernetes.io/enforce: restricted
