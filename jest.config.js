module.exports = {
  // The tests spend their time in child processes, so one for each core.
  maxWorkers: '100%',
  testTimeout: 180_000,
  testMatch: ['<rootDir>/packages/*/test/*.test.js', '<rootDir>/e2e/tests/**/*.test.js'],
  modulePathIgnorePatterns: ['<rootDir>/e2e/(demo|bench|conformance|stored)/'],
  setupFilesAfterEnv: ['<rootDir>/e2e/support/cleanUp.js'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  moduleNameMapper: { '^@limelight/(\\w+)$': '<rootDir>/packages/$1/src' },
};
