apiVersion: v1
kind: Service
metadata: {name: calibrator}
spec:
  selector: {app: recal, role: calibrator}
  ports: [{name: http, port: 8080}]
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: calibrator}
spec:
  replicas: 2
  selector: {matchLabels: {app: recal, role: calibrator}}
  template:
    metadata: {labels: {app: recal, role: calibrator}}
    spec:
      containers:
        - name: recal
          image: recal
          args: [calibrator, --config, /etc/recal/recal.yaml, --workers, "2"]
          resources: {requests: {cpu: "2", memory: 512Mi}, limits: {memory: 2Gi}}
