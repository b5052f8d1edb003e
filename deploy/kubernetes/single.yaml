# One daemon with its data on a volume. Name your copy of the image, then:
#     kubectl apply -f single.yaml
#     kubectl exec mashzal-0 -- mashzald --admin-link
# Put an ingress that passes websockets in front of the service.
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
kind: StatefulSet
metadata:
  name: mashzal
spec:
  serviceName: mashzal
  # A second would be a separate server. For several, see cluster.yaml.
  replicas: 1
  selector:
    matchLabels: {app: mashzal}
  template:
    metadata:
      labels: {app: mashzal}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Time to save every session.
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        fsGroup: 8086
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: mashzal
          image: mashzal:0.1.0
          env:
            - {name: MASHZALD_PUBLIC_URL, value: "https://lab.example/"}
            - {name: MASHZALD_LOG_FORMAT, value: json}
            # As many as the CPUs requested: the daemon would count those of the whole node.
            - {name: MASHZALD_WORKERS, value: "2"}
            # The networks of the ingress and of Prometheus:
            # - {name: MASHZALD_TRUSTED_PROXY, value: 10.244.0.0/16}
            # - {name: MASHZALD_METRICS_FROM, value: 10.244.0.0/16}
          ports:
            - {name: http, containerPort: 8086}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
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
        - {name: tmp, emptyDir: {}}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
