export { csharp, type CSharpOptions } from './format.js';
export { layoutOf, type Layout } from './layout/layout-of.js';
export type { LayoutOptions } from './options.js';
export { view, type ArrayView, type View, type ViewOptions } from './view/view.js';
