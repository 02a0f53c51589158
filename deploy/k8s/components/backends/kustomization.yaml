# Lets wallet backends reach the silos. An independent guardian has none, and leaves this out.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - backends.yaml
