# A wallet's cluster on Sepolia, with one PostgreSQL and one RabbitMQ, neither replicated nor encrypted.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: guardian-trial
resources:
  - ../../base
  - postgres.yaml
  - rabbitmq.yaml
  - network.yaml
components:
  - ../../components/backends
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
      - { op: replace, path: /spec/rules/0/host, value: guardian.trial.example }
      - { op: replace, path: /spec/tls/0/hosts/0, value: guardian.trial.example }
  - target:
      kind: Deployment
    patch: |
      - { op: replace, path: /spec/template/spec/containers/0/resources/requests, value: { cpu: 100m, memory: 384Mi } }
