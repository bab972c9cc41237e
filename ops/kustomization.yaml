# kubectl apply -k ops, once the secrets that docs/operations.md lists exist in the namespace.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: recal
resources:
  - kubernetes/nats.yaml
  - kubernetes/ingest.yaml
  - kubernetes/calibrator.yaml
  - kubernetes/publisher.yaml
patches:
  - path: kubernetes/service-defaults.yaml
    target: {kind: Deployment}
configMapGenerator:
  - {name: nats, files: [nats/nats.conf]}
  - {name: recal, files: [recal.yaml=cluster.yaml]}
images:
  # Set newName to where you pushed the image of ops/Dockerfile.
  - {name: recal, newName: recal, newTag: latest}
