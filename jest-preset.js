// On Windows, Jest asks for this file by a path with a backslash, which the package's `exports` do not apply to.
module.exports = require('./dist/jest-preset.cjs');
