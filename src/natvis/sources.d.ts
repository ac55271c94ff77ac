// The bundler gives a Natvis file as its text.
declare module '*.natvis' {
  const text: string;
  export default text;
}
