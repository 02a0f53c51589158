# An overlay adds the ConfigMap "guardian", with guardian.json. The Secret "guardian" is made by hand:
# see docs/operators/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - namespace.yaml
  - access.yaml
  - certificates.yaml
  - silos.yaml
  - network.yaml
  - ingress.yaml
