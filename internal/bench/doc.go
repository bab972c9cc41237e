// Package bench measures recal as a whole process, with every write synced. It consists of benchmarks;
// docs/performance.md has their results.
package bench
