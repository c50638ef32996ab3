/** The build turns a module imported with `?source` into text: code for a browser, which no transform can then touch. */
declare module '*?source' {
  const source: string;
  export default source;
}
