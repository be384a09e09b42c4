# Three replicas behind a Service, for Kubernetes 1.30 or later. Put in your own image, and then:
#
#     kubectl apply -f config/kubernetes.yaml
#
# A plain Service does not hash on the id, so each replica comes to cache every surface.
apiVersion: apps/v1
kind: Deployment
metadata: {name: stopline}
spec:
  replicas: 3
  selector: {matchLabels: {app: stopline}}
  template:
    metadata: {labels: {app: stopline}}
    spec:
      # Otherwise the Service adds variables such as STOPLINE_PORT, and an unknown setting stops start-up.
      enableServiceLinks: false
      automountServiceAccountToken: false
      # More than the preStop sleep and shutdown_timeout_seconds together.
      terminationGracePeriodSeconds: 75
      containers:
        - name: stopline
          image: registry.example.com/stopline:0.1.0
          ports: [{name: http, containerPort: 8080}]
          env:
            - {name: STOPLINE_UNNAMED_SURFACE, value: refuse}
            # Each thread needs memory, so raise this and the limit together: see docs/operations.md.
            - {name: STOPLINE_SOLVER_THREADS, value: "2"}
            # Long enough for any request under way to end or meet its deadline.
            - {name: STOPLINE_SHUTDOWN_TIMEOUT_SECONDS, value: "65"}
          # At the limit on connections /ready fails and /health passes, so a busy pod is left alone
          # and not restarted.
          readinessProbe: {httpGet: {path: /ready, port: http}}
          livenessProbe: {httpGet: {path: /health, port: http}, timeoutSeconds: 5}
          # Nodes go on sending to a pod for a moment after its deletion begins. The image has no
          # shell, so the sleep is the kubelet's own.
          lifecycle: {preStop: {sleep: {seconds: 5}}}
          resources: {limits: {cpu: "2", memory: 3Gi}}
          securityContext:
            readOnlyRootFilesystem: true
            runAsNonRoot: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            seccompProfile: {type: RuntimeDefault}
---
apiVersion: v1
kind: Service
metadata: {name: stopline}
spec:
  selector: {app: stopline}
  ports: [{name: http, port: 8080}]
