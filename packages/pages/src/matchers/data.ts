import { types } from 'node:util';
import { matches, quoted } from '@limelight/dom';
import { MASK, UsageError, isRecord, suggestion } from '@limelight/model';
import { NotYet } from '../engine/dom';
import type { Search } from '../engine/search';
import type { ElementList } from '../list';
import { pathOf, type Path } from '../path';
import { currentFile } from '../currentFile';

const isData = (value: unknown): value is Record<string, unknown> => isRecord(value) && !types.isRegExp(value);
const shown = (value: unknown): string =>
  types.isRegExp(value) ? String(value) : typeof value === 'string' ? quoted(value) : JSON.stringify(value);

/** A flag is whether it is checked, or else visible. A text is a field's value, a `<select>`'s label or value, or else the text. */
async function elementDifference(
  search: Search,
  path: Path,
  expected: unknown,
  field: string,
): Promise<string | undefined> {
  if (expected === false && !['checkbox', 'radio'].includes(path.kind) && (await search.all(path)).length === 0)
    return undefined;
  // A label that is declared as a text is compared as one.
  const itself = !['checkbox', 'radio', 'field', 'select'].includes(path.kind);
  const { checked, visible, value, texts, isPassword } = await search.state(path, { text: true, itself });
  const text = texts[0]!;
  if (checked !== null && typeof expected !== 'boolean') {
    // A data file gives its flags as text.
    if (typeof expected === 'string' && /^(true|false)$/i.test(expected))
      return elementDifference(search, path, /^t/i.test(expected), field);
    throw new UsageError(
      `toMatchData needs true or false for "${field}", which can be checked, but got ${shown(expected)}.`,
    );
  }
  if (typeof expected === 'boolean') {
    const [actual, words] = checked === null ? [visible, ['hidden', 'visible']] : [checked, ['unchecked', 'checked']];
    return actual === expected ? undefined : `expected ${words[Number(expected)]}, saw ${words[Number(actual)]}`;
  }
  const match = types.isRegExp(expected) ? expected : String(expected);
  const { redaction } = currentFile().recorder;
  const isSecret = isPassword || redaction.isSecretName(field);
  if (isSecret) redaction.add(expected, 'typed');
  const isLabel = value === null || (text !== '' && path.kind !== 'field');
  if (
    value === match ||
    (value !== null && typeof match !== 'string' && matches(value, match)) ||
    (isLabel && texts.some((spelling) => matches(spelling, match)))
  )
    return undefined;
  return isSecret
    ? `expected "${MASK}", saw another value`
    : `expected ${shown(match)}, saw ${shown(isLabel ? text : value)}`;
}

async function partDifferences(search: Search, part: object, expected: unknown, field: string): Promise<string[]> {
  const path = pathOf(part);
  if (isRecord(expected) && typeof expected.asymmetricMatch === 'function')
    throw new UsageError(
      `toMatchData takes no expect.* matcher, but got one for "${field}". Use a regular expression.`,
    );
  if (path.kind === 'list') {
    if (!Array.isArray(expected))
      throw new UsageError(`toMatchData needs a list for "${field}", which is a list of elements.`);
    const { items, keys } = await search.items(path);
    const differences =
      items.length === expected.length ? [] : [`${field}: expected ${expected.length} items, saw ${items.length}`];
    for (const [index, wanted] of expected.slice(0, items.length).entries()) {
      if (typeof wanted === 'string' && keys[index]!.some((key) => matches(key, wanted))) continue;
      differences.push(
        ...(await partDifferences(search, (part as ElementList<object>).at(index), wanted, `${field}[${index}]`)),
      );
    }
    return differences;
  }
  if (isData(expected)) return dataDifferences(search, part, expected, `${field}.`);
  try {
    const difference = await elementDifference(search, path, expected, field);
    return difference ? [`${field}: ${difference}`] : [];
  } catch (error) {
    if (!(error instanceof NotYet) || !error.details.absent) throw error;
    return [
      `${field}: expected ${currentFile().recorder.redaction.isSecretName(field) ? `"${MASK}"` : shown(expected)}, saw no such element`,
    ];
  }
}

/** Every field of `data` that the widget or page object shows otherwise. */
export async function dataDifferences(search: Search, owner: object, data: unknown, prefix = ''): Promise<string[]> {
  if (!isData(data) || Object.keys(data).length === 0)
    throw new UsageError('toMatchData takes an object with at least one field, as in { title: "Milk", done: true }.');
  const differences = [];
  for (const [name, expected] of Object.entries(data)) {
    const part = (owner as Record<string, unknown>)[name];
    if (!pathOf(part)) {
      const names = Object.keys(owner).filter((key) => pathOf((owner as Record<string, unknown>)[key]));
      if (names.length === 0)
        throw new UsageError(
          `toMatchData was given "${prefix}${name}" for something with no parts. Give an element a text or a flag.`,
        );
      throw new UsageError(
        `toMatchData was given "${prefix}${name}", but ${owner.constructor.name} has no such element.${suggestion(name, names) || ` It has: ${names.join(', ')}.`}`,
      );
    }
    differences.push(...(await partDifferences(search, part as object, expected, prefix + name)));
  }
  return differences;
}
