import type { Recorder } from '@limelight/lifecycle';
import { LIMITS, MASK, bounded } from '@limelight/model';

/** An address with its password, and the values of parameters whose names are secret, masked. */
export function maskAddress(url: string, { isSecretName }: Recorder['redaction']): string {
  return bounded(url, LIMITS.valueLength)
    .replace(/^(\w+:\/\/[^/:@]*:)[^/@]*@/, `$1${MASK}@`)
    .replace(/(?<=[?&#;])([^=&#?;]+)=[^&#]*/g, (pair, name: string) => (isSecretName(name) ? `${name}=${MASK}` : pair));
}
