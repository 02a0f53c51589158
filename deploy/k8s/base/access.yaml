# Silos find each other through PostgreSQL, so they get no role and no token.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: guardian
automountServiceAccountToken: false
---
# Enough to follow the runbook. It leaves out secrets, exec and editing a workload: each would give away the keys.
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: guardian-on-call
rules:
  - apiGroups: [""]
    resources: [pods, pods/log, events, services]
    verbs: [get, list, watch]
  - apiGroups: [""]
    resources: [pods]
    verbs: [delete]
  - apiGroups: [apps]
    resources: [deployments, replicasets]
    verbs: [get, list, watch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: guardian-on-call
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: guardian-on-call
subjects:
  - apiGroup: rbac.authorization.k8s.io
    kind: Group
    name: guardian-on-call
