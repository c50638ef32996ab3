export { createLifecycle, type Lifecycle, type LifecycleOptions } from '@limelight/lifecycle';
