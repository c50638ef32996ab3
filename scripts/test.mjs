import { node, setUp } from './setup.mjs';

setUp({ forTests: true });
process.exitCode = node(['node_modules/jest/bin/jest.js', ...process.argv.slice(2)]);
