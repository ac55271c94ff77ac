/** The bundler includes bridge.py as text. */
declare const source: string;
export default source;
