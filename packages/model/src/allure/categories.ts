import type { Pattern } from '../options/patterns';
import type { Status } from './outcomes';

/** A rule that sorts failures into a named group. All of its conditions must hold; the first matching rule wins. */
export interface Category {
  name: string;
  description?: string;
  descriptionHtml?: string;
  /** A regular expression, found anywhere in the message. `.` also matches a line break. */
  messageRegex?: Pattern;
  /** Like `messageRegex`, for the trace. */
  traceRegex?: Pattern;
  matchedStatuses?: readonly `${Status | 'unknown'}`[];
  flaky?: boolean;
}

export const DEFAULT_CATEGORIES: readonly Category[] = [
  {
    name: 'Browser crash',
    matchedStatuses: ['broken'],
    messageRegex: 'Page crashed|Target closed|Session closed|Connection closed|browser has disconnected',
  },
  {
    name: 'Element not found',
    matchedStatuses: ['failed', 'broken'],
    messageRegex:
      '^(No element found for selector|Waiting for selector|Error: failed to find element)|\nLast seen: +no such element',
  },
  {
    name: 'Navigation',
    matchedStatuses: ['broken'],
    messageRegex: 'net::ERR_|NS_ERROR_|Navigation timeout of|Navigating frame was detached|Cannot navigate to',
  },
  {
    name: 'Timeout',
    matchedStatuses: ['broken'],
    messageRegex: 'Exceeded timeout of|Timed out after|ms exceeded|timed out',
  },
  {
    name: 'Snapshot',
    matchedStatuses: ['failed'],
    messageRegex: 'toMatch(Inline)?Snapshot|toThrowErrorMatching(Inline)?Snapshot|toMatchScreenshot',
  },
  { name: 'Assertion', matchedStatuses: ['failed'] },
];
