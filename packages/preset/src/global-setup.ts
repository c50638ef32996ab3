export { globalSetup as default } from '@limelight/reporter';
