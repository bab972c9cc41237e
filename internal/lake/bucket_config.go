package lake

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path"
	"strings"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
	"github.com/minio/minio-go/v7/pkg/s3utils"
)

const (
	defaultEndpoint = "https://s3.amazonaws.com"
	// instanceRoleVariable opts in to asking the cloud's metadata service for credentials.
	instanceRoleVariable = "RECAL_S3_INSTANCE_ROLE"
	requestAttempts      = 4
)

// openBucket sends no request to the store. Its errors quote no URL, since one may hold a password.
func openBucket(location string) (*bucket, error) {
	name, prefix, _ := strings.Cut(strings.TrimPrefix(location, "s3://"), "/")
	if s3utils.CheckValidBucketName(name) != nil || strings.Contains(name, ":") || strings.ContainsAny(prefix, "?@") {
		return nil, errors.New("the output URL must be s3://BUCKET or s3://BUCKET/PREFIX, with no credentials or query in it")
	}
	endpoint, err := url.Parse(cmp.Or(os.Getenv("AWS_ENDPOINT_URL_S3"), os.Getenv("AWS_ENDPOINT_URL"), defaultEndpoint))
	if err != nil || endpoint.Scheme != "http" && endpoint.Scheme != "https" || endpoint.User != nil || strings.Trim(endpoint.Path, "/") != "" {
		return nil, errors.New("AWS_ENDPOINT_URL_S3 and AWS_ENDPOINT_URL must be of the form https://HOST[:PORT] or http://HOST[:PORT]")
	}
	keys, err := findCredentials()
	if err != nil {
		return nil, err
	}
	client, err := minio.New(endpoint.Host, &minio.Options{
		Creds: keys, Secure: endpoint.Scheme == "https", MaxRetries: requestAttempts,
		Region: cmp.Or(os.Getenv("AWS_REGION"), os.Getenv("AWS_DEFAULT_REGION")),
	})
	if err != nil {
		return nil, fmt.Errorf("the S3 endpoint: %w", err)
	}
	b := &bucket{client: client, keys: keys, name: name, prefix: strings.Trim(path.Clean("/"+prefix), "/")}
	b.leaseTerm, b.patience = defaultLeaseTerm, 2*defaultLeaseTerm
	return b, nil
}

func findCredentials() (*credentials.Credentials, error) {
	providers := []credentials.Provider{new(credentials.EnvAWS), new(credentials.FileAWSCredentials)}
	if os.Getenv(instanceRoleVariable) == "true" {
		return credentials.NewChainCredentials(append(providers, new(credentials.IAM))), nil
	}
	keys := credentials.NewChainCredentials(providers)
	if value, err := keys.GetWithContext(nil); err != nil || value.SignerType.IsAnonymous() {
		return nil, fmt.Errorf("there are no S3 credentials: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE "+
			"to a profile of the shared credentials file, or %s=true to use the machine's role", instanceRoleVariable)
	}
	return keys, nil
}

// redact removes the credentials from a server's words, which may echo the request.
func (b *bucket) redact(text string) string {
	value, _ := b.keys.GetWithContext(nil) // Without a value there is nothing to remove.
	for _, secret := range []string{value.SecretAccessKey, value.SessionToken, value.AccessKeyID} {
		if secret != "" {
			text = strings.ReplaceAll(text, secret, "[redacted]")
		}
	}
	return text
}
