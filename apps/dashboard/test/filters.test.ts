import { expect, it } from 'vitest';
import { applyFilters, queryOf, readFilters } from '../src/filters.js';

const standing = (id, title) => ({
  comparison: { id, title, suite: id.split('/')[0] },
  rivals: [{ likeForLike: true }, { likeForLike: false }],
});
const ALL = [
  standing('a/movies/to-table', 'Wide'),
  standing('a/flights/to-table', 'Numbers'),
  standing('b/movies/to-rows', 'Wide'),
];
const shown = (query) => applyFilters(ALL, readFilters(query));

it('writes only the filters that are set, and reads them back', () => {
  const filters = { ...readFilters(''), suite: 'a&b', search: 'x y' };
  expect(queryOf(filters)).toBe('?suite=a%26b&search=x+y');
  expect(readFilters(queryOf(filters))).toEqual(filters);
});

it('needs every word of a search, in the id or the title, in any case', () => {
  expect(shown('?search=WIDE+to-table').map(({ comparison }) => comparison.id)).toEqual(['a/movies/to-table']);
});

it('keeps one suite, and rivals that are like for like', () => {
  expect(shown('?suite=b&like=1')).toMatchObject([{ comparison: { suite: 'b' }, rivals: [{ likeForLike: true }] }]);
});
