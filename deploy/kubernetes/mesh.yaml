# A full mesh: the agent on each node reflects, and probes the agents on all nodes.
# Push the image to your registry, name it below, and run: kubectl apply -f mesh.yaml
apiVersion: v1
kind: Namespace
metadata:
  name: queuescope
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: queuescope
  namespace: queuescope
data:
  agent.yaml: |
    http: ":9862"
    reflector: {listen: ":8620"}
    # A node's probes grow with the cluster, so they are lighter than the defaults, and capped.
    defaults: {rate: 20/s, window: 300s}
    max_bandwidth: 5Mbit/s
    targets:
      - name: mesh
        address: queuescope.queuescope.svc.cluster.local:8620
        all_addresses: true
---
# Headless: its name resolves to the address of every pod.
apiVersion: v1
kind: Service
metadata:
  name: queuescope
  namespace: queuescope
  labels: &labels
    app.kubernetes.io/name: queuescope
spec:
  clusterIP: None
  # An agent that stops answering must stay a target, so that its paths show as down.
  publishNotReadyAddresses: true
  selector: *labels
  ports:
    - {name: http, port: 9862}
    - {name: stamp, port: 8620, protocol: UDP}
---
apiVersion: apps/v1
kind: DaemonSet
metadata:
  name: queuescope
  namespace: queuescope
spec:
  selector:
    matchLabels: &labels
      app.kubernetes.io/name: queuescope
  template:
    metadata:
      labels: *labels
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9862"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      nodeSelector: {kubernetes.io/os: linux}
      tolerations:
        - {operator: Exists, effect: NoSchedule}
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: agent
          image: queuescope:0.1.0
          env:
            - {name: QUEUESCOPE_JAVA_OPTS, value: -Xmx256m}
          ports:
            - {name: http, containerPort: 9862}
            - {name: stamp, containerPort: 8620, protocol: UDP}
          readinessProbe:
            httpGet: {path: /-/ready, port: http}
          livenessProbe:
            httpGet: {path: /-/healthy, port: http}
            initialDelaySeconds: 30
            timeoutSeconds: 5
          # No CPU limit: a throttled agent sends in bursts instead of at random times.
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            limits: {memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/queuescope, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: config
          configMap: {name: queuescope}
        # The JVM loads Netty's and JNA's native code from here.
        - name: tmp
          emptyDir: {}
