// Package models says what a model is. The models themselves are in its subpackages, one for each family, and hold
// mathematics only: no input or output, clock or configuration.
//
// A [Model] declares named, bounded parameters and implements only the capabilities that it has. The pricers and
// likelihoods build on those, so a new model needs no pricing or fitting code of its own. A model is a stateless
// value, and parameter values reach it as a slice in the order of [Spec.Parameters].
//
// These capabilities decide what a model can be fitted to:
//
//   - options: [Characteristic] or [KnockOut]
//   - CDS and default rates: [DefaultCurve], or for CDS [ImpliedBarrier]
//   - a history of equity values: [Firm], [Levy] or [BarrierFirm]
//   - interest rates: [ShortRate]
//   - rating transitions: [Migration]
//
// The others refine those. They offer another form of the model ([Varied], [FirmProcess], [Migrating]), help a search
// ([SmileGuesser], [Nesting]), take a part from an earlier fit ([Dependent], [RateDriven]), join two firms
// ([SharedShock], [FirmPair]), or give a second way to a price ([Series], [Simulator]).
package models
