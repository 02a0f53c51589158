# An independent guardian, with PostgreSQL that you provide. Replace every name under .example.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: guardian
resources:
  - ../../base
components:
  - ../../components/monitoring
images:
  - name: guardian
    newName: registry.example/guardian
    newTag: 0.2.0
# Its name ends in a hash, so a change of settings replaces the silos one by one.
configMapGenerator:
  - name: guardian
    files: [guardian.json]
patches:
  - target:
      kind: Ingress
    patch: |
      - { op: replace, path: /spec/rules/0/host, value: guardian.example }
      - { op: replace, path: /spec/tls/0/hosts/0, value: guardian.example }
