# The replicas share a bucket. The secret recal gives it as RECAL_OUT, with its credentials.
apiVersion: v1
kind: Service
metadata: {name: publisher}
spec:
  selector: {app: recal, role: publisher}
  ports: [{name: http, port: 8080}]
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: publisher}
spec:
  replicas: 2
  selector: {matchLabels: {app: recal, role: publisher}}
  template:
    metadata: {labels: {app: recal, role: publisher}}
    spec:
      containers:
        - name: recal
          image: recal
          args: [publisher, --config, /etc/recal/recal.yaml, --out, $(RECAL_OUT)]
          resources: {requests: {cpu: 500m, memory: 512Mi}, limits: {memory: 2Gi}}
