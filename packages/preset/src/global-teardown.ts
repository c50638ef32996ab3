export { globalTeardown as default } from '@limelight/reporter';
