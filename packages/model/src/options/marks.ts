import { UsageError, messageOf } from '../errors';

const bare = (tag: string): string => tag.replace(/^@/, '');

/** Compiles an expression such as `smoke and not slow` into a test of a list of tags. The `@` is optional. */
export function compileMarks(expression: string): (tags: readonly string[]) => boolean {
  const { default: parse } = require('@cucumber/tag-expressions') as typeof import('@cucumber/tag-expressions');
  try {
    if (/[&|!,]/.test(expression)) throw new Error('It has a sign where a word belongs.');
    const tree = parse(expression.replace(/(?<=^|[\s(])@/g, ''));
    return (tags) => tree.evaluate(tags.map(bare));
  } catch (error) {
    const cause = messageOf(error).replace(/^.*syntax error: /, '');
    throw new UsageError(
      `the marks expression "${expression}" cannot be read. ${cause} ` +
        'Join tags with and, or, not and brackets, as in "smoke and not (slow or flaky)".',
    );
  }
}
