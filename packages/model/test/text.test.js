const fc = require('fast-check');
const { bounded, decodeText, formatProperties, parseProperties, portableRegex } = require('../src');

fc.configureGlobal({ seed: 20261220, numRuns: 300 });
const anyText = fc.string({
  unit: fc.oneof(fc.constantFrom(...' \\=:#!\n\r\t'), fc.string({ unit: 'binary', minLength: 1, maxLength: 1 })),
});

test('properties come back as they were written, in pure ASCII', () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.tuple(anyText.filter(Boolean), anyText), { selector: ([key]) => key }), (entries) => {
      const text = formatProperties(new Map(entries));
      expect(text).toMatch(/^[ -~\n]*$/);
      expect([...parseProperties(Buffer.from(text))]).toEqual(entries);
    }),
  );
});

test('a portable pattern matches the whole text exactly when the original matches in it', () => {
  const piece = fc.constantFrom('a', 'B', 'я', '.', '\\d', '[a-c]', '[^b]', '\\.', '(x|b)', 'a+', '^', '$', '\\n');
  const text = fc.string({ unit: fc.constantFrom(...'aAbBcCяЯx1.\n') });
  fc.assert(
    fc.property(
      fc.array(piece, { minLength: 1, maxLength: 3 }),
      fc.constantFrom('', 'i', 'm', 'im'),
      text,
      (pieces, flags, sample) => {
        const source = pieces.join('');
        expect(new RegExp(`^(?:${portableRegex({ source, flags })})$`).test(sample)).toBe(
          new RegExp(source, `${flags}s`).test(sample),
        );
      },
    ),
  );
});

test('UTF-8 and UTF-16 read the same, with or without a mark', () => {
  const text = 'name=Zoë Жук 🌍';
  const forms = ['', '\uFEFF'].flatMap((mark) => [
    Buffer.from(mark + text),
    Buffer.from(mark + text, 'utf16le'),
    Buffer.from(mark + text, 'utf16le').swap16(),
  ]);
  expect(forms.map((bytes) => decodeText(bytes))).toEqual(Array(6).fill(text));
  expect([decodeText(Buffer.from([0x80])), decodeText(Buffer.from([0x80]), 'windows-1252')]).toEqual([undefined, '€']);
});

test('a cut never splits a character', () => {
  expect(bounded('a🌍b', 2)).toBe('a… [cut: 3 more characters]');
});
