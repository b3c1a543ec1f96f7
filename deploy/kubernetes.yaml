# Before applying: build and push the image, name it below, and make the Secret:
#   kubectl create secret generic sdk2mcp --from-env-file=sdk2mcp.env
# with SDK2MCP_TOKEN, SDK2MCP_CURSOR_KEY, the SDKs' credentials and, to share rate limits, SDK2MCP_REDIS_URL.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: sdk2mcp
---
# What the Kubernetes SDK may see: the built-in view role, which leaves out Secrets, in this namespace.
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: sdk2mcp-view
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: view }
subjects:
  - { kind: ServiceAccount, name: sdk2mcp }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: sdk2mcp
spec:
  replicas: 2
  selector:
    matchLabels: { app: sdk2mcp }
  template:
    metadata:
      labels: { app: sdk2mcp }
    spec:
      serviceAccountName: sdk2mcp
      # Service links would set SDK2MCP_PORT, REDIS_PORT and the like, which SDKs read as their own.
      enableServiceLinks: false
      # The pause below, then the longest timeout_seconds, then five seconds more.
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: sdk2mcp
          image: registry.example.com/sdk2mcp:0.1.0
          ports:
            - { name: http, containerPort: 8080 }
          envFrom:
            - secretRef: { name: sdk2mcp }
          env:
            - name: NAMESPACE
              valueFrom:
                fieldRef: { fieldPath: metadata.namespace }
            - name: SDK2MCP_ALLOWED_HOSTS
              value: sdk2mcp,sdk2mcp.$(NAMESPACE),sdk2mcp.$(NAMESPACE).svc,sdk2mcp.$(NAMESPACE).svc.cluster.local
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          lifecycle:
            preStop:
              # Requests keep coming until the Service has forgotten this pod.
              exec: { command: [sleep, "5"] }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
---
apiVersion: v1
kind: Service
metadata:
  name: sdk2mcp
spec:
  selector: { app: sdk2mcp }
  ports:
    - { name: http, port: 80, targetPort: http }
