// Package laws holds only tests. They hold every registered model, in every form, to the laws that go with its
// capabilities, so a new model is tested as soon as it is registered.
package laws
