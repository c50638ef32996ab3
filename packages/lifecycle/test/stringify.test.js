const fc = require('fast-check');
const { stringify, toJson } = require('../src/stringify');

fc.configureGlobal({ seed: 20261220, numRuns: 300 });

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
