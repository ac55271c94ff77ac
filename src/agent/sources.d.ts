/** The bundler includes each of the agent's files as text. */
declare module '*.py' {
  const source: string;
  export default source;
}
