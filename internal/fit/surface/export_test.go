package surface

// These are for the tests that go through the registry, which imports this package.
const DAXSample, SPXSample = daxSample, spxSample

var ReadSmiles = readSmiles
