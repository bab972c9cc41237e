// Package compat holds the tests of recal's two promises: that a program written against a release keeps working, and
// that what a release stored opens whole.
package compat
