# Three daemons, and three NATS servers that hold all data. Name your copy of the image, then:
#     kubectl create secret generic mashzal-nats \
#         --from-literal=client="p$(openssl rand -hex 16)" --from-literal=route="p$(openssl rand -hex 16)"
#     kubectl apply -f cluster.yaml
#     kubectl exec deployment/mashzal -- mashzald --admin-link
# The passwords begin with a letter, or NATS would read them as numbers.
# Put an ingress that passes websockets in front of the service mashzal. It need not be sticky.
apiVersion: v1
kind: Service
metadata:
  name: mashzal
spec:
  selector: {app: mashzal}
  ports:
    - {name: http, port: 8086, targetPort: http}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: mashzal
spec:
  replicas: 3
  # A new node is ready before an old one hands its sessions over.
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  selector:
    matchLabels: {app: mashzal}
  template:
    metadata:
      labels: {app: mashzal}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Covers preStop, MASHZALD_CLUSTER_DRAIN and the saving of every session.
      terminationGracePeriodSeconds: 60
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: mashzal}
      securityContext:
        runAsNonRoot: true
        fsGroup: 8086
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: mashzal
          image: mashzal:0.1.0
          env:
            - name: NATS_PASSWORD
              valueFrom:
                secretKeyRef: {name: mashzal-nats, key: client}
            - name: MASHZALD_CLUSTER
              value: "nats://mashzal:$(NATS_PASSWORD)@nats-0.nats:4222,\
                nats://mashzal:$(NATS_PASSWORD)@nats-1.nats:4222,\
                nats://mashzal:$(NATS_PASSWORD)@nats-2.nats:4222"
            - {name: MASHZALD_CLUSTER_REPLICAS, value: "3"}
            - {name: MASHZALD_CLUSTER_DRAIN, value: "20"}
            - {name: MASHZALD_PUBLIC_URL, value: "https://lab.example/"}
            - {name: MASHZALD_LOG_FORMAT, value: json}
            # As many as the CPUs requested: the daemon would count those of the whole node.
            - {name: MASHZALD_WORKERS, value: "2"}
            # The networks of the ingress and of Prometheus:
            # - {name: MASHZALD_TRUSTED_PROXY, value: 10.244.0.0/16}
            # - {name: MASHZALD_METRICS_FROM, value: 10.244.0.0/16}
          ports:
            - {name: http, containerPort: 8086}
          lifecycle:
            # SIGTERM drains the node. First the service must stop sending clients to it.
            preStop:
              exec: {command: [sleep, "5"]}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
          # No limit on CPU: throttling would make frames late.
          resources:
            requests: {cpu: "2", memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /var/lib/mashzal}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: data, emptyDir: {}}
        - {name: tmp, emptyDir: {}}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: mashzal
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: mashzal}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: nats
data:
  nats.conf: |
    server_name: $POD_NAME
    port: 4222
    http_port: 8222
    # Without sync_interval, a power cut can lose two minutes of acknowledged writes.
    jetstream { store_dir: /data, sync_interval: always }
    authorization { user: mashzal, password: $CLIENT_PASSWORD }
    cluster {
      name: mashzal
      port: 6222
      no_advertise: true
      authorization { user: route, password: $ROUTE_PASSWORD }
      routes: $ROUTES
    }
---
apiVersion: v1
kind: Service
metadata:
  name: nats
spec:
  clusterIP: None
  # The servers must find one another before any of them can be ready.
  publishNotReadyAddresses: true
  selector: {app: nats}
  ports:
    - {name: client, port: 4222, targetPort: client}
    - {name: route, port: 6222, targetPort: route}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: nats
spec:
  serviceName: nats
  replicas: 3
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app: nats}
  template:
    metadata:
      labels: {app: nats}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: nats}
      securityContext:
        runAsNonRoot: true
        runAsUser: 4222
        runAsGroup: 4222
        fsGroup: 4222
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: nats
          image: nats:2.10.27
          args: [--config, /etc/nats/nats.conf]
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - name: CLIENT_PASSWORD
              valueFrom:
                secretKeyRef: {name: mashzal-nats, key: client}
            - name: ROUTE_PASSWORD
              valueFrom:
                secretKeyRef: {name: mashzal-nats, key: route}
            - name: ROUTES
              value: >-
                ["nats://route:$(ROUTE_PASSWORD)@nats-0.nats:6222",
                "nats://route:$(ROUTE_PASSWORD)@nats-1.nats:6222",
                "nats://route:$(ROUTE_PASSWORD)@nats-2.nats:6222"]
          ports:
            - {name: client, containerPort: 4222}
            - {name: route, containerPort: 6222}
            - {name: monitor, containerPort: 8222}
          startupProbe:
            httpGet: {path: /healthz, port: monitor}
            failureThreshold: 90
          livenessProbe:
            httpGet: {path: /varz, port: monitor}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /healthz, port: monitor}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/nats}
            - {name: data, mountPath: /data}
      volumes:
        - name: config
          configMap: {name: nats}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: nats
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: nats}
