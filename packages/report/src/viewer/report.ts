import type { ReportData } from '../data';

export const data = JSON.parse(document.getElementById('data')!.textContent) as ReportData;

export function dateTime(at: number): string {
  return new Date(at).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' });
}
