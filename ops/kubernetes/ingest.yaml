apiVersion: v1
kind: Service
metadata: {name: ingest}
spec:
  selector: {app: recal, role: ingest}
  ports: [{name: http, port: 8080}]
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: ingest}
spec:
  replicas: 1
  # The drop folder can be mounted on one node at a time.
  strategy: {type: Recreate}
  selector: {matchLabels: {app: recal, role: ingest}}
  template:
    metadata: {labels: {app: recal, role: ingest}}
    spec:
      containers:
        - name: recal
          image: recal
          args: [ingest, --config, /etc/recal/recal.yaml]
          resources: {requests: {cpu: 500m, memory: 512Mi}, limits: {memory: 2Gi}}
          volumeMounts: [{name: drop, mountPath: /var/lib/recal/drop}]
      volumes: [{name: drop, persistentVolumeClaim: {claimName: drop}}]
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata: {name: drop}
spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 10Gi}}}
