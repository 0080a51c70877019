export { csharp, type CSharpOptions } from './format.js';
export { layoutOf, type Layout } from './layout/layout-of.js';
export type { LayoutOptions } from './options.js';
export { parseCSharp, type CSharpSource, type ParseCSharpOptions } from './parse/parse.js';
export { printCHeader } from './print/c-header.js';
export { printCSharp } from './print/csharp.js';
export { view, type ArrayView, type View, type ViewOptions } from './view/view.js';
