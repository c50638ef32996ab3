const fc = require('fast-check');
const { DEFAULT_REDACT, Masker, bounded, isOrdinary, nameMatcher } = require('@limelight/model');

fc.configureGlobal({ seed: 20261220, numRuns: 300 });
const secret = fc.string({ unit: fc.constantFrom(...'abcXYZ"\\&<я/ $('), minLength: 4 }).map((text) => `k${text}k`);
const maskerOf = (...secrets) =>
  new Masker(
    nameMatcher(DEFAULT_REDACT),
    secrets.map((item) => (typeof item === 'string' ? { value: item } : item)),
  );

test('a secret is masked as it is, in JSON and in an address', () => {
  fc.assert(
    fc.property(secret, (value) => {
      const forms = [value, JSON.stringify(value).slice(1, -1), encodeURIComponent(value)];
      expect(forms.map((form) => maskerOf(value).text(`[${form}]`))).toEqual(Array(3).fill('[******]'));
    }),
  );
});

test('a secret that a limit cut in two is masked too', () => {
  expect(maskerOf('top-secret').text(bounded('say top-secret', 10))).toMatch(/^say \*{6}… /);
});

test('secrets that overlap leave no part of either', () => {
  expect(maskerOf('abc-123', '123-xyz').text('<abc-123-xyz>')).toBe('<******>');
});

test('a large file is masked wherever its chunks end, and is otherwise kept byte for byte', () => {
  const around = (text) => Buffer.concat([Buffer.alloc(70_000, 0xfe), Buffer.from(text), Buffer.alloc(70_000, 0xff)]);
  const whole = around('пароль https://ann:pw@x/?token=abc ');
  fc.assert(
    fc.property(fc.integer({ min: -20, max: 60 }), fc.constantFrom(0, 16_484), (offset, overlap) => {
      const cut = 70_000 + offset + overlap;
      const pieces = [...maskerOf('пароль').bytes([whole.subarray(0, cut), whole.subarray(cut)])];
      const masked = Buffer.concat(pieces.map(({ bytes }) => bytes));
      expect(masked.equals(around('****** https://ann:******@x/?token=****** '))).toBe(true);
    }),
  );
});

test.each([
  'wss://grid.example/?token=#&launch=1',
  'at http://ann:#@127.0.0.1:9/json',
  'postgres://app:#@db/shop',
  'https://#@git.example/repo',
  '/a?x=1&api_key=#&apiKey=#&csrf=#&key=#',
  '<a href="/a?x=1&amp;access_token=#">',
  '{"url":"/a?x=1\\u0026X-Amz-Signature=#"}',
  '/in?next=/a?session_id=#',
  '/in?next=%2Fa%3Ftoken%3D#%26page%3D2',
  '/a;jsessionid=#',
])('the credentials in %s are masked', (form) => {
  expect(maskerOf().text(form.replaceAll('#', 'Key12345678'))).toBe(form.replaceAll('#', '******'));
});

test.each([
  '/books?author=Tolstoy1828&key=title&code=404&keyword=cats',
  'ssh://git@git.example/repo',
  'https://example.com/@ann?mail=ann@example.com',
  'http://localhost:3000/a?token=${token}',
])('%s is left as it is', (text) => expect(maskerOf().text(text)).toBe(text));

test('an ordinary word or a number is masked only where it is meant', () => {
  expect(['password', 'Accepted', '42', 'hunterxyz', 'pass word'].map(isOrdinary)).toEqual([
    true,
    true,
    true,
    false,
    false,
  ]);
  const text = 'Reset password, #password, type="password", {"password": "password"}, sent password';
  const word = { value: 'password', ordinary: true };
  expect(maskerOf({ ...word, origin: 'typed' }).text(text)).toBe(text.replace(': "password"', ': "******"'));
  expect(maskerOf({ ...word, phrases: ['Reset password'] }).text(text)).toBe(
    'Reset password, #password, type="password", {"password": "******"}, sent ******',
  );
  expect(maskerOf('360000').text('360000 at 1360000123')).toBe('****** at 1360000123');
});
