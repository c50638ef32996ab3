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
export { defaultExport, loadModule, resolveFrom } from './modules';
export { posixRelative } from './paths';
export { HOST_MARK, guardTree, isAlive, killTree, mainPid, variableNamed } from './processes';
export { makeTempFolder, noteProcess, removeTempFolder, sweepTempFolders, tempFolderOf } from './tempFolders';
export { ignore, sleep, withinTime } from './waits';
export { orWarn, print, warn } from './warn';
