/** The bundler includes filters.py as text. */
declare const source: string;
export default source;
