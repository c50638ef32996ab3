export { fs, listFolder, readIfPresent, readJsonLines, withFile, writeAll, writeFile } from './disk';
