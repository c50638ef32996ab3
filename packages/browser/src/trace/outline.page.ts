import { outlineOf, roles } from '@limelight/dom';

export default function outline(): string {
  return outlineOf(document.body, roles);
}
