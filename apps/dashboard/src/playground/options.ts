import { $, h } from '../dom.js';
import type { Answer } from './client.js';
import type { Options } from './worker/formats.js';

type Format = Answer<'formats'>[number];

const choicesOf = ({ type, choices }: Format['options'][string]) => (type === 'boolean' ? [true, false] : choices);

/** Offers a control for each option that a format describes. */
export function showOptions({ options }: Format): void {
  const labels = Object.entries(options).map(([name, info]) => {
    const choices = choicesOf(info)?.map((choice) => new Option(String(choice)));
    const control = choices
      ? h('select', { name }, new Option('default', ''), ...choices)
      : h('input', { name, type: info.type === 'number' ? 'number' : 'text', placeholder: 'default' });
    return h('label', { title: info.description }, name, control);
  });
  $('#options').replaceChildren(...labels);
}

/** The options that are not left at their default. */
export function readOptions({ options }: Format): Options {
  const given = Object.entries(options).flatMap(([name, info]) => {
    const { value } = $<HTMLInputElement>(`#options [name=${name}]`);
    const chosen = choicesOf(info)?.find((choice) => String(choice) === value);
    return value ? [[name, chosen ?? (info.type === 'number' ? Number(value) : value)]] : [];
  });
  return Object.fromEntries(given);
}
