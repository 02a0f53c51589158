# The host is that of public_url. Passkeys are bound to it, so it can never change.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: guardian
spec:
  tls:
    - hosts: [guardian.example]
      secretName: guardian-public
  rules:
    - host: guardian.example
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: guardian
                port:
                  name: http
