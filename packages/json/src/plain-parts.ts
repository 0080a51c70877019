// Generated modules ask for these by name, so each name stays.
export { boolForm, bytesForm, decimalForm, enumForm, floatForm, integerForm, stringForm } from '@byteloom/core/runtime';
export { dateForm, durationForm, timeForm, timestampForm } from '@byteloom/core/runtime';
export { lists } from './lists.js';
export { maps } from './maps.js';
export { records } from './records.js';
export { writeAny } from './write-leaf.js';
