import type { Metadata } from '../events';
import type { Label, Link, Parameter } from './allure';

/** Labels that a test has one of, so that a nearer value replaces a farther one. */
const SINGLE = new Set([
  'severity',
  'owner',
  'layer',
  'ALLURE_ID',
  'parentSuite',
  'suite',
  'subSuite',
  'package',
  'host',
  'thread',
]);

export type MergedMetadata = Metadata & { labels: Label[]; links: Link[]; parameters: Parameter[] };

function lastOfEach<T>(items: T[], keyOf: (item: T) => string): T[] {
  return items.length < 2 ? items : [...new Map(items.map((item) => [keyOf(item), item])).values()];
}

/** Merges metadata given from the outermost source to the innermost. */
export function mergeMetadata(sources: (Metadata | undefined)[]): MergedMetadata {
  const merged: MergedMetadata = { labels: [], links: [], parameters: [] };
  for (const source of sources) {
    if (!source) continue;
    const { labels, links, parameters, columns, ...rest } = source;
    Object.assign(merged, rest);
    if (labels) merged.labels.push(...labels);
    if (links) merged.links.push(...links);
    if (parameters) merged.parameters.push(...parameters);
    if (columns) merged.columns = { ...merged.columns, ...columns };
  }
  merged.labels = lastOfEach(merged.labels, ({ name, value }) => (SINGLE.has(name) ? name : `${name}\0${value}`));
  merged.links = lastOfEach(merged.links, ({ url, name, type }) => `${type}\0${url}\0${name}`);
  if (merged.parameters.length === 0) return merged;
  // A parameter that a test sets replaces the one we took from its row under the same name.
  const own = new Set(merged.parameters.filter(({ excluded }) => !excluded).map(({ name }) => name));
  merged.parameters = merged.parameters.filter(({ name, excluded }) => !excluded || !own.has(name));
  return merged;
}
