import { $, showTheme } from '../dom.js';
import { queryOf, readFilters } from '../filters.js';

function applyTheme(): void {
  const filters = readFilters(location.search);
  showTheme(filters.theme);
  $<HTMLAnchorElement>('#benchmarks').search = queryOf(filters);
}
$<HTMLSelectElement>('[name=theme]').onchange = ({ target }) => {
  history.replaceState(null, '', queryOf({ ...readFilters(''), theme: (target as HTMLSelectElement).value }));
  applyTheme();
};
applyTheme();

// Links to the benchmarks' views may name this page, which is the site's root.
if (Object.values({ ...readFilters(location.search), theme: '' }).some(Boolean)) {
  location.replace($<HTMLAnchorElement>('#benchmarks').href);
}
