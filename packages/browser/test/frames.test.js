const fc = require('fast-check');
const { FrameBuffer } = require('../src/video/frames');

test('the timeline has no gaps, shows each frame at its own time, and stays within both limits', () => {
  const frame = fc.record({ gap: fc.nat(4_000), size: fc.integer({ min: 1, max: 40 }) });
  const property = fc.property(fc.array(frame, { minLength: 1, maxLength: 40 }), fc.nat(9_000), (frames, tail) => {
    const buffer = new FrameBuffer(5, 100);
    let now = 0;
    for (const { gap, size } of frames) buffer.add({ at: (now += gap), data: 'x'.repeat(size) });
    const end = now + tail;
    const { start, slots } = buffer.timeline(end);
    expect(buffer.frames.map(({ data }) => data).join('').length).toBeLessThanOrEqual(100);
    expect(end - start).toBeLessThanOrEqual(5_000);
    expect(slots.map(({ time }) => time)).toEqual([
      0,
      ...slots.slice(0, -1).map(({ time, duration }) => time + duration),
    ]);
    expect([slots[0].key, start + slots.at(-1).time + slots.at(-1).duration]).toEqual([true, end + 200]);
    expect(slots.map((slot) => slot.frame)).toEqual(
      slots.map(({ time }) => buffer.frames.findLastIndex(({ at }) => at <= start + time)),
    );
  });
  fc.assert(property, { seed: 20261220, numRuns: 300 });
});
