import type { Participant, Work } from '@limelight/lifecycle';
import { messageOf } from '@limelight/model';
import { warn } from '@limelight/system';

export function warnOfFault(error: unknown): undefined {
  warn(
    `an internal error left the report incomplete; verdicts are not affected. ${(error as Error | undefined)?.stack ?? messageOf(error)}`,
  );
}

/** Calls participants one after another, and never throws. Returns nothing when none had anything to wait for. */
export function inTurn(participants: Participant[], call: (participant: Participant) => Work): Work {
  for (const [index, participant] of participants.entries()) {
    try {
      const work = call(participant);
      if (work) return work.catch(warnOfFault).then(() => inTurn(participants.slice(index + 1), call));
    } catch (error) {
      warnOfFault(error);
    }
  }
  return undefined;
}
