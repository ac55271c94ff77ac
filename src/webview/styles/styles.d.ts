/** The bundler gathers the style sheets that the webview imports into main.css. */
declare module '*.css';
