import type { Recorder } from '@limelight/lifecycle';
import { LIMITS, MASK, bounded } from '@limelight/model';

/** An address with its password, and the values of parameters whose names are secret, masked. They become secrets. */
export function maskAddress(url: string, redaction: Recorder['redaction']): string {
  const masked = (before: string, value: string): string => {
    if (value.length >= LIMITS.secretLength) redaction.add(value);
    return before + MASK;
  };
  return bounded(url, LIMITS.valueLength)
    .replace(/^(\w+:\/\/[^/:@]*:)([^/@]*)(?=@)/, (_, before: string, value: string) => masked(before, value))
    .replace(/(?<=[?&#;])([^=&#?;]+=)([^&#]*)/g, (pair, name: string, value: string) =>
      redaction.isSecretName(name.slice(0, -1)) ? masked(name, value) : pair,
    );
}
