apiVersion: apps/v1
kind: Deployment
metadata:
  name: guardian
  labels:
    app.kubernetes.io/name: guardian
spec:
  replicas: 3
  minReadySeconds: 10
  strategy:
    type: RollingUpdate
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
  selector:
    matchLabels:
      app.kubernetes.io/name: guardian
  template:
    metadata:
      labels:
        app.kubernetes.io/name: guardian
    spec:
      serviceAccountName: guardian
      automountServiceAccountToken: false
      enableServiceLinks: false
      # timing.drain_seconds, then up to 25 s to leave the cluster, and some to spare.
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: DoNotSchedule
          nodeTaintsPolicy: Honor
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: guardian
        - topologyKey: topology.kubernetes.io/zone
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: guardian
      containers:
        - name: silo
          image: guardian
          args: [serve, --config, guardian.json]
          workingDir: /etc/guardian
          # Each file is read only when the settings call for it.
          env:
            - name: GUARDIAN_ADDRESS
              valueFrom:
                fieldRef:
                  fieldPath: status.podIP
            - name: STARKNET_RPC_FILE
              value: starknet-rpc
            - name: STARKNET_KEYSTORE_PASSWORD_FILE
              value: keystore-password
            - name: GUARDIAN_POSTGRES_PASSWORD_FILE
              value: postgres-password
            - name: GUARDIAN_RABBITMQ_PASSWORD_FILE
              value: rabbitmq-password
            - name: GUARDIAN_SMTP_PASSWORD_FILE
              value: smtp-password
            - name: GUARDIAN_WEBHOOK_SECRET_FILE
              value: webhook-secret
          ports:
            - name: http
              containerPort: 8640
            - name: monitoring
              containerPort: 9464
            - name: silo
              containerPort: 11111
            - name: gateway
              containerPort: 30000
          # Orleans gives up joining after 5 minutes.
          startupProbe:
            httpGet:
              path: /startup
              port: monitoring
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 180
          readinessProbe:
            httpGet:
              path: /ready
              port: monitoring
            periodSeconds: 3
            timeoutSeconds: 3
            failureThreshold: 2
          livenessProbe:
            httpGet:
              path: /live
              port: monitoring
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 3
          # No limit on CPU: a silo that is throttled misses the others' probes, and is voted out.
          resources:
            requests:
              cpu: 500m
              memory: 1Gi
            limits:
              memory: 1Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: settings
              mountPath: /etc/guardian
              readOnly: true
            - name: scratch
              mountPath: /tmp
      volumes:
        - name: settings
          projected:
            # Read for owner and group.
            defaultMode: 288
            sources:
              - configMap:
                  name: guardian
              - secret:
                  name: guardian
              - secret:
                  name: guardian-silo
        - name: scratch
          emptyDir:
            medium: Memory
            sizeLimit: 16Mi
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: guardian
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: guardian
---
apiVersion: v1
kind: Service
metadata:
  name: guardian
spec:
  selector:
    app.kubernetes.io/name: guardian
  ports:
    - name: http
      port: 80
      targetPort: http
