const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const fc = require('fast-check');
const { bounded } = require('@limelight/model');
const { tempFolder } = require('../../../e2e/support/project');
const { Masker } = require('../src/secrets');
const { stringify, toJson } = require('../src/stringify');

fc.configureGlobal({ seed: 20261220, numRuns: 300 });
const secret = fc.string({ unit: fc.constantFrom(...'abcXYZ"\\&<я/ $('), minLength: 4 }).map((text) => `k${text}k`);

test('a secret is masked as it is, in JSON and in an address', () => {
  fc.assert(
    fc.property(secret, (value) => {
      const masker = new Masker([value]);
      expect(
        [value, JSON.stringify(value).slice(1, -1), encodeURIComponent(value)].map((form) => masker.text(`[${form}]`)),
      ).toEqual(Array(3).fill('[******]'));
    }),
  );
});

test('a secret that a limit cut in two is masked too', () => {
  expect(new Masker(['top-secret']).text(bounded('say top-secret', 10))).toMatch(/^say \*{6}… /);
});

test('a large file is masked across its chunks, and is otherwise kept byte for byte', () => {
  const [from, to] = ['from', 'to'].map((name) => join(tempFolder(), name));
  for (const before of [1024 ** 2 - 12, 1024 ** 2 - 5, 1024 ** 2]) {
    const around = (text) => Buffer.concat([Buffer.alloc(before, 0xfe), Buffer.from(text), Buffer.from([0xff])]);
    writeFileSync(from, around('пароль'));
    new Masker(['пароль']).copy(from, to);
    expect(readFileSync(to).equals(around('******'))).toBe(true);
  }
});

test('any value becomes bounded text, and valid JSON', () => {
  const options = {
    withBigInt: true,
    withMap: true,
    withSet: true,
    withDate: true,
    withNullPrototype: true,
    withTypedArray: true,
    withSparseArray: true,
  };
  fc.assert(
    fc.property(fc.anything(options), fc.boolean(), (value, cyclic) => {
      const holder = { value };
      if (cyclic) holder.self = holder;
      expect(stringify(holder, 50).length).toBeLessThan(100);
      expect(() => JSON.parse(toJson(holder))).not.toThrow();
    }),
  );
});
