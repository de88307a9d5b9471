/** Provided by rollup.studio.config.js. */
declare module 'studio:engine-url' {
  const url: string;
  export default url;
}
