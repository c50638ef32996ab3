import { roles } from '@limelight/dom';

export default function install(): void {
  Reflect.set(globalThis, 'limelightRoles', roles);
}
