// Package reference holds recal to values that were worked out independently. It consists of tests.
//
// Each JSON file in testdata, or in the folder that RECAL_REFERENCE names, is a list of cases. A case names a model
// and a quantity, and the evaluator registered for that pair computes it with the product's own code.
package reference
