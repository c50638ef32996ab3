export {
  copyFile,
  fs,
  inFolder,
  listFolder,
  moveFile,
  readIfPresent,
  readJsonLines,
  removeFile,
  withFile,
  writeAll,
  writeFile,
  writeWhole,
} from './disk';
export { patiently } from './locks';
export { maskFile, writeMasked } from './maskedFiles';
