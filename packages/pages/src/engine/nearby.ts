import { quoted, type Candidate, type Query } from '@limelight/dom';
import { inFrame } from './dom';
import type { Root } from './selectors';

const SHOWN = 8;

function kindOf(query: Exclude<Query, { by: 'css' }>): string {
  if (query.by === 'role') return `the role ${query.role}`;
  return query.by === 'attribute' ? `the attribute ${query.name}` : `a ${query.by}`;
}

/** For a message: what is there in place of what a query did not find, the nearest first. */
export async function describeNearby({ frame, element }: Root, query: Query): Promise<string | undefined> {
  const { distance } = require('fastest-levenshtein') as typeof import('fastest-levenshtein');
  const candidates = await inFrame(frame, 'findNearby', element ?? null, query);
  const asked = 'text' in query ? query.text : undefined;
  const wanted = (typeof asked === 'string' ? asked : (asked?.source ?? '')).toLowerCase();
  const farness = ({ text }: Candidate): number =>
    wanted === ''
      ? 0
      : distance(wanted, text.slice(0, 200).toLowerCase()) / Math.max(wanted.length, Math.min(text.length, 200));
  const lines = candidates
    .map((candidate) => ({ ...candidate, far: farness(candidate) }))
    .sort((one, other) => one.far - other.far)
    .map(({ role, text, remark }) =>
      [role, quoted(text.slice(0, 80)), remark && `(${remark})`].filter(Boolean).join(' '),
    );
  const distinct = [...new Set(lines)];
  if (distinct.length === 0) return query.by === 'css' ? undefined : `nothing has ${kindOf(query)}`;
  return `${distinct.slice(0, SHOWN).join(', ')}${distinct.length > SHOWN ? `, and ${distinct.length - SHOWN} more` : ''}`;
}
